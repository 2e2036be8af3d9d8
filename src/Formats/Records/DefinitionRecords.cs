using System.Runtime.InteropServices;
using System.Security.Cryptography;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Rules;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;

namespace ChubMackerel.Formats.Records;

/// <summary>What a scenario means by its likelihood, levels, policies and procedures, so that only like is set against like.</summary>
internal sealed class DefinitionRecords(Scenario scenario)
{
    public static Results.Definitions Of(Scenario scenario) => new DefinitionRecords(scenario).All();

    private static long Hash(double[] values)
    {
        for (int i = 0; i < values.Length; i++) values[i] = double.IsNaN(values[i]) ? -1 : values[i];
        return BitConverter.ToInt64(SHA256.HashData(MemoryMarshal.AsBytes(values.AsSpan())));
    }

    /// <summary>A table is known by the letters of its file's name, which its copy in an output folder has too.</summary>
    private static string FleetOf(ProjectionSettings projection, string name, Policy policy) =>
        projection.ShareTables.TryGetValue(name, out string? path)
            ? string.Concat(Path.GetFileName(path).Where(char.IsLetterOrDigit))
            : string.Join(' ', policy.FleetShare ?? []);

    private Results.Definitions All()
    {
        var sam = scenario.Model as SamSettings;
        ProjectionSettings? projection = scenario.Advice?.Projection;
        return new(
            Likelihood(sam),
            SharesF: sam?.Fleets().Any(fleet => fleet.FStates is not null) ?? false,
            ScalesCatch: sam is { ScaledCatches: not [] },
            Levels: projection?.LevelNames.With(projection.Levels.Select(Of)) ?? [],
            Policies: projection?.PolicyNames.With(projection.PolicyNames.Zip(projection.Policies, (name, policy) =>
                $"{Definitions.OfPolicy(policy, scenario.Units, scenario.FleetNames)};{FleetOf(projection, name, policy)};"
                    + YearsBehind(policy))) ?? [],
            Procedures: new((scenario.ClosedLoop?.Procedures ?? []).Select(named => (
                named.Name,
                $"{LoopDefinitions.Of(named, scenario)};{YearsBehind(named.Procedure.Find(StockRule.F), named.Amounts())};"
                    + $"{projection!.LastYear};{Of(scenario.ClosedLoop!.RiskLevel)}"))),
            projection?.LargestCatch is { } limit
                ? $"{Of(limit.Level)} {limit.Risk} {limit.Years} "
                    + $"{projection.FirstPolicyYear}{Definitions.OfShares(limit.Shares, scenario.FleetNames)}"
                : null);
    }

    /// <summary>
    /// The sum leaves the order of the indices out. Weights, maturity and M are assumptions of a model, not observations, unless they
    /// are modelled. An F break takes a density out of the likelihood, and initial states put one in, which shifts it by an arbitrary
    /// amount.
    /// </summary>
    private string Likelihood(SamSettings? sam)
    {
        Stock stock = scenario.Stock;
        long sum =
            Hash([stock.Ages.First, stock.Years.First, stock.Years.Last, .. stock.Catch.Values, .. (sam?.FBreakYears ?? []).Order()]);
        IEnumerable<double[]> others =
        [
            .. stock.Indices.Select(index => index.Values),
            .. stock.Fleets.Where(_ => stock.Fleets.Length > 1).Select(fleet => fleet.Positive.Values),
            .. stock.Tags is { } tags ? [tags.Rows.Each(row => row.Found)] : Array.Empty<double[]>(),
            .. (sam?.Biology ?? []).Select(model => stock.TableOf(model.Table).Values),
            .. sam is { InitialStates: true } ? [[1]] : Array.Empty<double[]>(),

            // A logistic normal is the density of other quantities, and has no Jacobian.
            .. stock.Indices.Where(index => index.Form.IsLogisticNormal).Select(index => index.Values),
            .. (sam?.Fleets() ?? []).Zip(stock.Fleets).Where(one => one.First.CatchForm.IsLogisticNormal)
                .Select(one => one.Second.Positive.Values),
        ];
        foreach (double[] values in others) sum = unchecked(sum + Hash([.. values]));
        return $"{sum:x16}";
    }

    private string Of(Amount weight) => Definitions.OfWeight(weight, scenario.Units)
        + (weight.Of is Amount.LatestSsb or Amount.LatestCatch or Amount.ReportedCatch ? $" of {scenario.Stock.LastCatchYear}" : "");

    /// <summary>The years whose F or catch or SSB a policy's amounts are multiples of.</summary>
    private string YearsBehind(Policy policy) =>
        YearsBehind(
            policy.Steps.FirstOrDefault(step => step is { IsCatch: false, Amount: { Of: null, Times: > 0 } })?.Amount, policy.Amounts());

    private string YearsBehind(Amount? f, IEnumerable<Amount> amounts) =>
        (f is { Of: null, Times: > 0 } ? $"{scenario.Advice!.Reference.Current.FYears}" : "")
        + string.Concat(amounts.Where(amount => amount.Of is not null).Select(Of));
}
