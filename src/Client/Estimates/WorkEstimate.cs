using System.Collections.Concurrent;
using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Diagnostics;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.ShortTerm;
using ChubMackerel.Assessment.Simulation;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Strategy;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Vpa;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Study;
using ChubMackerel.Formats.Text;
using ChubMackerel.Grains.Abstractions;

namespace ChubMackerel.Client.Estimates;

/// <summary>A study's whole work, from a <see cref="Rehearsal"/> of one scenario of each shape.</summary>
/// <param name="IsLowerBound">Whether some of the work could not be foreseen in the time.</param>
internal sealed record WorkEstimate(Cost Cost, bool IsLowerBound)
{
    /// <summary>What a scenario that shares its data with others adds to its part, and to that part's list of units.</summary>
    private const int BytesForScenario = 500;

    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(15);

    public string Sureness => IsLowerBound ? "at least" : "about";

    public static WorkEstimate Of(StudyFile study, TimeSpan patience, CancellationToken cancellation)
    {
        Alike[] shapes = Shapes(study);
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(patience);
        var cost = new Cost(Fits: 0, Seconds: 0, study.Files.Copies().Sum(input => input.Bytes.Length));
        bool isWhole = true;
        Rehearsal[] rehearsals =
        [
            .. Partitioner.Create(shapes, loadBalance: true).AsParallel().AsOrdered()
                .Select(alike => new Rehearsal(alike.First, deadline.Token)),
        ];
        foreach ((Alike alike, Rehearsal rehearsal) in shapes.Zip(rehearsals))
        {
            isWhole &= rehearsal.IsWhole;

            // A part's data are stored with its scenarios, and with its results.
            double dataCopies = 2.0 / Math.Min(study.ScenarioCount, Submission.MostScenariosInPart);
            var own = new Cost(Fits: 0, Seconds: 0, BytesForScenario + rehearsal.ResultBytes + dataCopies * rehearsal.DataBytes);
            cost += alike.Models.Count * rehearsal.CostOf(IsOfFitAlone)
                + alike.Scenarios * (own + rehearsal.CostOf(kind => !IsOfFitAlone(kind)));
        }

        cancellation.ThrowIfCancellationRequested();
        return new WorkEstimate(cost, !isWhole);
    }

    public static string Size(double bytes) => bytes switch
    {
        < 1e6 => $"{Rough(bytes / 1e3)} kB",
        < 1e9 => $"{Rough(bytes / 1e6)} MB",
        _ => $"{Rough(bytes / 1e9)} GB",
    };

    public override string ToString() =>
        $"{Sureness} {Words.Count((long)Cost.Fits, "fit")}, {Duration(Cost.Seconds)} of CPU time on this machine, "
        + $"and {Size(Cost.StoredBytes)} of Redis's memory on a cluster";

    private static string Duration(double seconds) => seconds switch
    {
        < 100 => $"{Rough(seconds)} s",
        < 6000 => $"{Rough(seconds / 60)} min",
        < 200_000 => $"{Rough(seconds / 3600)} h",
        _ => $"{Rough(seconds / 86_400)} days",
    };

    private static string Rough(double x) => $"{double.Parse($"{x:e1}", provider: null):#,0.###}";

    /// <summary>Scenarios that fit the same model to the same data share this work.</summary>
    private static bool IsOfFitAlone(WorkKind kind) =>
        kind is not (WorkKind.ReferencePoints or WorkKind.Projection or WorkKind.Simulation or WorkKind.ClosedLoop);

    /// <summary>Scenarios have one shape if they ask for the same, of a stock of the same size, but for their real numbers.</summary>
    private static Alike[] Shapes(StudyFile study)
    {
        var shapes = new Dictionary<string, Alike>();
        foreach (Scenario s in study.Scenarios())
        {
            var asked = new Asked(
                $"{s.Model.Kind} {s.Model is VpaSettings { Lambda: null }} {(s.Model as VpaSettings)?.Rule} {s.Stock.Ages} {s.Stock.Years} "
                    + $"{s.Stock.Indices.Length} {s.Stock.Fleets.Length} {(s.Model as SamSettings)?.Biology.Length}",
                s.Diagnostics,
                s.Advice,
                s.Simulation,
                s.ClosedLoop,
                s.Forecast);
            string shape = BinaryJson.ShapeOf(Codec.Encode(asked));
            if (!shapes.TryGetValue(shape, out Alike? alike)) alike = shapes[shape] = new Alike(s);
            alike.Scenarios++;
            long seed = s.Diagnostics.Jitter + s.Diagnostics.Bootstrap > 0 ? s.Seed : 0;
            alike.Models.Add(Codec.KeyOf(Codec.Encode(new Fitted(s.Stock, s.Model, seed))));
        }

        return [.. shapes.Values.OrderByDescending(alike => alike.Scenarios)];
    }

    private sealed record Asked(
        string Model, DiagnosticSettings Diagnostics, AdviceSettings? Advice, SimulationSettings? Simulation, ClosedLoopSettings? Loop,
        ForecastSettings? Forecast);

    private sealed record Fitted(Stock Stock, ModelSettings Model, long Seed);

    private sealed record Alike(Scenario First)
    {
        public int Scenarios { get; set; }

        public HashSet<string> Models { get; } = [];
    }
}
