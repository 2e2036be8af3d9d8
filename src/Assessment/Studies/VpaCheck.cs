using ChubMackerel.Assessment.Diagnostics;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Vpa;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Studies;

/// <summary>A setting that cannot go with the rest of its scenario.</summary>
/// <param name="Path">Of its key or section.</param>
internal sealed record Conflict(string Path, string Problem, string Cure);

/// <summary>What a VPA, fitted or finished, cannot go with. The readers name it by its line, and the silo refuses it too.</summary>
internal static class VpaCheck
{
    private const string OrFold = "or fold the oldest ages with data.max_age.";

    /// <summary>The shapes that the rest of the checks take for granted.</summary>
    public static bool IsWhole(AnnualModel model, Stock stock) =>
        IsPlain(stock)
        && stock.YoungerPlusGroups is { Length: <= Limits.Years } younger
        && younger.All(group => group.Age < stock.Ages.Last && group.Age - stock.Ages.First + 1 >= Limits.FewestAges)
        && model switch
        {
            VpaSettings vpa => vpa is { Fixed: not null, YearsBack.Length: > 0 and <= Limits.Years, Selectivity: not null }
                && vpa.YearsBack.All(back => back is > 0 and <= Limits.Years)
                && vpa.Penalty is null or { EtaAges.Length: <= Limits.Ages, OtherAges: null or { Length: <= Limits.Ages } }
                && (vpa.IsTuned || (vpa.Lambda == 0 && stock.Indices is []))
                && stock.Catch.Rows().All(row => row.Any(double.IsFinite)),
            FinishedVpa vpa => stock.Indices is [] && stock.LastCatchYear == stock.Years.Last && new[] { vpa.Numbers, vpa.F }.All(
                table => (table?.Ages, table?.Years, table?.Values?.Length)
                    == (stock.Ages.Count, stock.Years.Count, stock.Catch.Values.Length)
                    && table!.Values.All(x => x >= 0 && double.IsFinite(x))),
            _ => false,
        };

    /// <summary>Whether the replicates of a projection can start so.</summary>
    public static bool CanStart(ProjectionStart start, Scenario scenario) =>
        start == ProjectionStart.Estimates || scenario.Model is not AnnualModel { WhyNoErrors: not null }
        || (start != ProjectionStart.JointDraws && scenario.Stock.Indices is not []);

    public static bool CanBeFull(FutureSettings future, Scenario scenario) =>
        scenario is { Stock.YoungerPlusGroups: [] } && scenario.Advice?.Reference.CurveMethod is null
        && CanStart(future.MadeFull(scenario.Stock).Start, scenario);

    public static IEnumerable<Conflict> Conflicts(Scenario scenario) => scenario.Model is not (VpaSettings or FinishedVpa) ? [] :
    [
        .. scenario.Model is VpaSettings vpa ? OfModel(vpa, scenario) : [],
        .. scenario.Stock.YoungerPlusGroups is [] ? [] : OfChangingPlusGroup(scenario),
    ];

    /// <summary>Whether the data use none of the options that only the SAM has.</summary>
    private static bool IsPlain(Stock stock) =>
        stock is { SpawnsLate: false, HasPlusGroup: true, MeanFAges: null, Tags: null, Fleets: [{ Known: null }] }
        && stock.Indices.All(index => index is { ContinuesSurvey: false, HasVarianceLink: false, IsOfFishery: false, Known: null }
            && (index.Timing == 0 || index.Measures != IndexMeasure.Ssb));

    private static IEnumerable<Conflict> OfModel(VpaSettings vpa, Scenario scenario)
    {
        Stock stock = scenario.Stock;
        DiagnosticSettings wanted = scenario.Diagnostics;
        if (vpa.Obstacle(stock) is var (problem, cure))
        {
            yield return new((vpa.UsesReferenceYears ? VpaKeys.ReferenceYears : VpaKeys.Selectivity).Path, problem, cure);
        }

        if (vpa.CatchEquation == CatchEquation.Baranov && stock.YoungerPlusGroups is not [])
        {
            yield return new(
                ModelKeys.CatchEquation.Path,
                "Baranov's equation has no step back across a change in the age of the plus group.",
                $"Set model.catch_equation = \"pope\", {OrFold}");
        }

        if (!vpa.IsTuned && (scenario.Simulation?.Bootstrap > 0 || wanted is not { Jitter: 0, Bootstrap: 0, Profiles: [] }))
        {
            yield return new(
                SimulationKeys.Bootstrap.Path,
                "an untuned VPA has no index and takes the catch as exact, so every refit of a bootstrap would be the same.",
                "Remove simulation.bootstrap, or choose another model.terminal_rule.");
        }

        if (vpa.Term != IndexTerm.LeastSquares) yield break;
        IEnumerable<string> weighted = scenario.IndexNames.Where((_, k) => stock.Indices[k].Cv is not null)
            .Select(name => $"index.{name}.cv")
            .Concat(
                vpa.Fixed.Select(given => given.Parameter).Concat(wanted.Profiles.Select(profile => profile.Parameter).OfType<Parameter>())
                    .Where(parameter => parameter.Kind == ParameterKind.IndexSd).Select(scenario.Fitted!.NameOf));
        foreach (string name in weighted)
        {
            yield return new(
                VpaKeys.Term.Path,
                $"least squares give every value of every index the same weight, so a given {name} cannot count.",
                "Remove it, or set model.index_term = \"likelihood\".");
        }
    }

    private static IEnumerable<Conflict> OfChangingPlusGroup(Scenario scenario)
    {
        Stock stock = scenario.Stock;
        FutureSettings? future = scenario.Advice?.Projection?.Future;
        (bool IsAsked, string Path)[] needOnePlusGroup =
        [
            (stock.ClosedYears is not [] && scenario.Model is VpaSettings, DataKeys.ClosedYears.Path),
            (scenario.Simulation is not null, SimulationKeys.Section),
            (scenario.ClosedLoop is not null, LoopKeys.Section),
            (future?.IsFull == true, ProjectionKeys.Uncertainty.Path),
            (future?.VariesSelectivity == true, ProjectionKeys.SelectivityDrift.Path),
        ];
        foreach ((_, string path) in needOnePlusGroup.Where(option => option.IsAsked))
        {
            yield return new(path, $"{path} needs the same ages in every year, but the plus group changes age.", $"Remove it, {OrFold}");
        }

        foreach ((AbundanceIndex index, string name) in stock.Indices.Zip(scenario.IndexNames))
        {
            int[] merged = [.. index.ObservedYears().Where(year => stock.Ages.First + stock.PlusGroupRow(year) is var plus
                && (index.Ages.First > plus || (index.Ages.Last >= plus && index.Ages.Last < stock.Ages.Last)))];
            if (merged is []) continue;
            yield return new(
                $"index.{name}.ages",
                $"index {name} is of ages {index.Ages}, which the plus group of "
                    + $"{CellText.Years(merged.Select(year => stock.Years.First + year))} does not tell from the other old ages.",
                "Let it measure younger ages or all of that plus group, or leave it blank in those years.");
        }

        if (scenario.Advice is not { Reference: var reference } advice) yield break;
        (string Path, Interval Years, int Like)[] windows =
        [
            (CurrentKeys.FYears.Path, reference.Current.FYears, stock.LastCatchYear),
            (CurrentKeys.BiologyYears.Path, reference.Current.BiologyYears, stock.LastCatchYear),
            (ProjectionKeys.BiologyYears.Path, future?.BiologyYears ?? reference.Current.BiologyYears, stock.LastCatchYear),
            .. advice.WindowNames.Zip(reference.Windows).SelectMany(OfWindow),
        ];
        foreach ((string path, Interval years, int like) in windows)
        {
            int plus = stock.PlusGroupRow(like - stock.Years.First);
            int[] others = [.. years.Values().Where(year => stock.PlusGroupRow(year - stock.Years.First) != plus)];
            if (others is []) continue;
            yield return new(
                path,
                $"{path} is {years}, but the plus group of {CellText.Years(others)} is not that of {like}, {stock.Ages.First + plus}+.",
                $"Give years that have that plus group, {OrFold}");
        }

        static (string, Interval, int)[] OfWindow((string Name, Window Years) window) =>
        [
            ($"{PointKeys.Section}.window.{window.Name}.f_years", window.Years.FYears, window.Years.FYears.Last),
            ($"{PointKeys.Section}.window.{window.Name}.biology_years", window.Years.BiologyYears, window.Years.FYears.Last),
        ];
    }
}
