using System.Reflection;
using System.Runtime.Loader;

namespace ChubMackerel.Benchmarks;

/// <summary>The first release, built from the clone's history and loaded beside today's code, so that the two can take turns.</summary>
internal static class FirstRelease
{
    public const string Commit = "a8368b1";

    /// <summary>Its fit of the base case.</summary>
    public static async Task<Action> BaseFitAsync()
    {
        string built = Places.InClone($"artifacts/{Commit}");
        if (!File.Exists(Path.Join(built, "ChubMackerel.Formats.dll")))
        {
            await Measure.BuildAsync(
                $"set -e; source=$(mktemp -d); trap 'rm -r \"$source\"' EXIT; git -C \"$0\" archive {Commit} | tar -x -C \"$source\"; "
                + "dotnet publish \"$source/src/Formats\" -c Release -o \"$1\" -p:RunAnalyzers=false -p:NuGetAudit=false",
                Places.InClone("."),
                built);
        }

        Assembly formats = new Context(built).LoadFromAssemblyName(new("ChubMackerel.Formats"));
        Type reader = formats.GetType("ChubMackerel.Formats.Studies.StudyFile")!;
        MethodInfo read = reader.GetMethod("Read")!;
        object study = read.Invoke(null, [Places.Shared("cases/sam-2024.toml"), .. read.GetParameters()[1..].Select(_ => Type.Missing)])!;
        object scenario = ((IEnumerable<object>)reader.GetMethod("Scenarios")!.Invoke(study, [])!).First();
        (object model, object stock) = (Property("Model"), Property("Stock"));
        MethodInfo fit = model.GetType().GetMethod("FitTo", [stock.GetType(), typeof(CancellationToken)])!;
        return () => fit.Invoke(model, [stock, CancellationToken.None]);

        object Property(string name) => scenario.GetType().GetProperty(name)!.GetValue(scenario)!;
    }

    private sealed class Context(string folder) : AssemblyLoadContext
    {
        protected override Assembly? Load(AssemblyName assemblyName) =>
            Path.Join(folder, $"{assemblyName.Name}.dll") is var path && File.Exists(path) ? LoadFromAssemblyPath(path) : null;
    }
}
