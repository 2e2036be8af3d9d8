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
                $"mkdir \"$1\" && git -C \"$0\" archive {Commit} | tar -x -C \"$1\" "
                + "&& dotnet publish \"$1/src/Formats\" -c Release -o \"$2\" -p:RunAnalyzers=false -p:NuGetAudit=false && rm -r \"$1\"",
                Places.InClone("."),
                Path.Join(Directory.CreateTempSubdirectory("chub-benchmark-").FullName, Commit),
                built);
        }

        Type reader = new Context(built).LoadFromAssemblyName(new("ChubMackerel.Formats")).GetType("ChubMackerel.Formats.Studies.StudyFile")!;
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
