using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Studies;

/// <summary>The keys of <c>[projection]</c>, but for its recruitment and its policies.</summary>
internal static class ProjectionKeys
{
    public static readonly StudyKey Section = new("projection", Form.Off, "A projection of the stock under some policies.");

    public static readonly StudyKey LastYear = new(
        "projection.last_year",
        Form.Whole(0, 9999 + Limits.ProjectedYears),
        "The last projected year.",
        s => s.Advice?.Projection?.LastYear);

    public static readonly StudyKey FirstPolicyYear =
        new("projection.first_policy_year", LastYear.Form, "Earlier years have current F.", s => s.Advice?.Projection?.FirstPolicyYear);

    public static readonly StudyKey Replicates = new(
        "projection.replicates",
        Form.Count(Limits.Replicates),
        "The number of replicates. Write 0 for one path without random error.",
        s => s.Advice?.Projection?.Replicates)
    { Default = 5000 };

    public static readonly StudyKey Level = new(
        "projection.level.NAME",
        PolicyKeys.OfSsb | Form.Off,
        "An SSB for the probability table.",
        s => s.Advice?.Projection?.LevelNames.Zip(s.Advice.Projection.Levels, (name, level) => new NamedValue(name, level)));

    public static readonly StudyKey LargestCatch =
        new("projection.largest_catch", Form.Off, "The largest constant catch whose risk is within a limit.");

    public static readonly StudyKey Risk = new(
        "projection.largest_catch.risk",
        Form.Number(Bounds.Above(0, 1) with { ExcludesHighest = true }),
        "The limit, as a proportion: 0.1, not 10.",
        s => s.Advice?.Projection?.LargestCatch?.Risk);

    public static readonly StudyKey RiskLevel = new(
        "projection.largest_catch.level",
        PolicyKeys.OfSsb,
        "The SSB at or below which the stock is at risk.",
        s => s.Advice?.Projection?.LargestCatch?.Level);

    public static readonly StudyKey RiskYears =
        new("projection.largest_catch.years", Form.Range, "The years whose risk counts.", s => s.Advice?.Projection?.LargestCatch?.Years);

    public static readonly StudyKey RiskShares = new(
        "projection.largest_catch.shares",
        PolicyKeys.Shares.Form,
        PolicyKeys.Shares.Meaning,
        s => s.FleetNames.Zip(
            s.Advice?.Projection?.LargestCatch?.Shares ?? [], (name, share) => new NamedValue(name, share >= 0 ? share : null)));

    public static readonly StudyKey Uncertainty = new(
        "projection.uncertainty",
        Form.Words("full", "stated"),
        "Every error that can be estimated, or only those that the other keys state.",
        s => s.Advice?.Projection is { ShowsFull: false } projection ? projection.Future.Uncertainty : null)
    { Models = Models.Annual };

    public static readonly StudyKey KnownCatch = new(
        "projection.known_catch",
        Form.TableOf(Form.Number(0, PolicyKeys.OfCatch.Most) | Form.Off) | Form.Off,
        "The catch in weight of each year between the data and the first policy year.",
        s => s.Advice?.Projection?.Future.KnownCatches.Select(known => new NamedValue($"{known.Year}", known.Catch)));

    public static readonly StudyKey Shifts =
        new("projection.shift", Form.TableOf(Form.Off) | Form.Off, "Changes in nature, each from a year.") { Models = Models.Annual };

    public static readonly StudyKey Shift = new("projection.shift.NAME", Form.Off, "Factors that hold from that year on.");

    public static readonly StudyKey WeightShift = FactorOn("weight", shift => shift.Weight);

    public static readonly StudyKey MaturityShift = FactorOn("maturity", shift => shift.Maturity);

    public static readonly StudyKey RecruitmentShift = FactorOn("recruitment", shift => shift.Recruitment);

    public static readonly StudyKey MortalityShift = FactorOn("natural_mortality", shift => shift.NaturalMortality);

    public static readonly StudyKey SelectivityDrift = new(
        "projection.selectivity_drift",
        Form.Flag,
        "Whether selectivity varies as it has in the past. With full uncertainty it always does.",
        s => s.Advice?.Projection?.Future is { IsFull: false } future ? future.VariesSelectivity : null)
    { Default = false, Models = Models.Annual };

    public static readonly StudyKey StartingStates = new(
        "projection.starting_states",
        Form.Words<ProjectionStart>(),
        "Where the replicates start.",
        s => s.Advice?.Projection?.Future.Start.Word())
    { Default = "estimates" };

    public static readonly StudyKey BootstrapReports = new(
        "projection.bootstrap_reports", Form.Text | Form.Off, "A folder of Stock Synthesis reports from which the replicates start.")
    { Models = Models.Imported };

    public static readonly StudyKey SurvivalError = new(
        "projection.survival_error",
        Form.Flag,
        "Whether older ages have the SAM's process error.",
        s => s.Advice?.Projection?.Future.SurvivalError)
    { Default = true };

    public static readonly StudyKey Biology = new(
        "projection.biology",
        Form.Words<BiologyRule>(),
        "How future weight and maturity are set.",
        s => s.Advice?.Projection?.Future.Biology.Word())
    { Default = "mean", Models = Models.Annual };

    public static readonly StudyKey BiologyYears = new(
        "projection.biology_years",
        Form.Range,
        "The years that are averaged, drawn from or regressed.",
        s => s.Advice?.Projection is { } projection ? projection.Future.BiologyYears ?? s.Advice.Reference.Current.BiologyYears : null)
    { Models = Models.Annual };

    private static StudyKey FactorOn(string name, Func<Shift, double> factor) => new(
        $"projection.shift.NAME.{name}",
        Form.Number(0.01, 100),
        $"The factor on {name}: 0.9 is a fall of 10%.",
        s => s.Advice?.Projection?.Future.Shifts.Select(shift => new NamedValue($"{shift.Year}", factor(shift))));
}

/// <summary>The keys of <c>[projection.recruitment]</c>.</summary>
internal static class RecruitmentKeys
{
    public static readonly StudyKey Error = new(
        "projection.recruitment.error",
        Form.Words("lognormal", "resampled", "backward"),
        "How recruitment errors are drawn.",
        s => s.Advice?.Projection?.Future.RecruitmentError)
    { Default = "lognormal" };

    public static readonly StudyKey Years = new(
        "projection.recruitment.years",
        Form.Range,
        "The years whose residuals are resampled.",
        s => s.Advice?.Projection?.Future.ResampledYears);

    public static readonly StudyKey BlockYears = new(
        "projection.recruitment.block_years",
        Form.Whole(1, Limits.Years),
        "The years in a block of backward resampling.",
        s => s.Advice?.Projection?.Future.BlockYears is not (null or 0) and var years ? years : null)
    { Default = 5 };

    public static readonly StudyKey MeanCorrected = new(
        "projection.recruitment.mean_corrected",
        Form.Flag,
        "Whether the curve is the mean of recruitment, and not its median.",
        s => s.Advice?.Projection?.Future.MeanCorrected);

    public static readonly StudyKey Sd = new(
        "projection.recruitment.sd",
        Form.Number(0, 3),
        "It is the long-run SD of log recruits about the curve.",
        s => s.Advice?.Projection?.Future.RecruitmentSd);

    public static readonly StudyKey Autocorrelation = new(
        "projection.recruitment.autocorrelation",
        Form.Number(-0.99, 0.99),
        "It is the correlation between one year and the next.",
        s => s.Advice?.Projection?.Future.Autocorrelation);

    public static readonly StudyKey Environment = new("projection.recruitment.environment", Form.Off, "A series that shifts log recruits.");

    public static readonly StudyKey File = new("projection.recruitment.environment.file", Form.Text, "Its table.");

    public static readonly StudyKey Row = new("projection.recruitment.environment.row", IndexKeys.Row.Form, "The label of its row.");

    public static readonly StudyKey Effect = new(
        "projection.recruitment.environment.effect",
        Form.Number(new Bounds(double.MinValue)) | Form.Words("estimate"),
        "The shift for one unit of the series.",
        s => s.Advice?.Projection?.Future.Environment is { } series ? series.Effect ?? (object)"estimate" : null);
}
