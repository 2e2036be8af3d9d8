using ChubMackerel.Assessment.Diagnostics;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Vpa;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Studies;

/// <summary>The keys of <c>[diagnostics]</c>.</summary>
internal static class DiagnosticKeys
{
    public static readonly StudyKey Retrospective = new(
        "diagnostics.retrospective", Form.Count(Limits.Years), "The number of peels.", s => s.Diagnostics.Retrospective)
    {
        Default = 0,
        Cure = $"Give the number of peels. Each must keep {Limits.FewestYears} years of catch.",
        Models = Models.Fitted,
    };

    public static readonly StudyKey Backtest = new(
        "diagnostics.backtest", Form.Count(Limits.Years), "The number of peels whose forecasts are scored.", s => s.Diagnostics.Backtest)
    {
        Default = 0,
        Cure = Retrospective.Cure,
        Models = Models.Fitted,
    };

    public static readonly StudyKey RefitPowers = new(
        "diagnostics.refit_powers", Form.Flag, "Whether peels estimate powers again.", s => s.Diagnostics.RefitPowers)
    { Models = Models.Fitted };

    public static readonly StudyKey RhoConvention = new(
        "diagnostics.rho_convention",
        Form.Words<RhoConvention>(),
        "How peels are cut and compared.",
        s => s.Diagnostics.RhoConvention.Word())
    { Models = Models.Sam };

    public static readonly StudyKey RhoLimits = new(
        "diagnostics.rho_limits",
        Form.ListOf(Form.Number(new Bounds(double.MinValue)), most: 2),
        "The lowest and highest rho that pass.",
        s => s.Diagnostics.RhoLimits)
    { Default = DiagnosticSettings.None.RhoLimits, Models = Models.Fitted };

    public static readonly StudyKey Jitter = new(
        "diagnostics.jitter",
        Form.Count(Limits.JitterStarts),
        "The number of scattered starts.",
        s => s.Model is VpaSettings { IsTuned: false } ? null : s.Diagnostics.Jitter)
    {
        Default = 0,
        Models = Models.Fitted,
        Set = (s, starts) => s with { Diagnostics = s.Diagnostics with { Jitter = (int)starts } },
    };

    public static readonly StudyKey JitterSd = new(
        "diagnostics.jitter_sd",
        Form.Number(Bounds.Above(0, 5)),
        "The SD of the starts on the log scale: 0.25 moves a start by about 25%.",
        s => s.Diagnostics.JitterSd)
    {
        Default = DiagnosticSettings.None.JitterSd,
        Models = Models.Fitted,
        Set = (s, sd) => s with { Diagnostics = s.Diagnostics with { JitterSd = (double)sd } },
    };

    public static readonly StudyKey LeaveOneOut = new(
        "diagnostics.leave_one_out", Form.Flag, "Whether to refit without each index.", s => s.Diagnostics.LeaveOneOut)
    { Default = false, Models = Models.Fitted };

    public static readonly StudyKey Residuals = new(
        "diagnostics.residuals", Form.Flag, "Whether to give ordinary residuals and process errors.", s => s.Diagnostics.Residuals)
    { Default = true, Models = Models.Fitted };

    public static readonly StudyKey OneStepAhead = new(
        "diagnostics.one_step_ahead", Form.Flag, "Whether to give one-step-ahead residuals.", s => s.Diagnostics.OneStepAhead)
    {
        Default = false,
        Models = Models.Sam,
        Set = (s, isWanted) => s with { Diagnostics = s.Diagnostics with { OneStepAhead = (bool)isWanted } },
    };

    public static readonly StudyKey Profile = new(
        "diagnostics.profile",
        Form.TableOf(
            Form.Flag | Form.Whole(3, Limits.ProfilePoints) | Form.ListOf(Form.Number(new Bounds(double.MinValue)), Limits.ProfilePoints)),
        "For each parameter to profile, its values or their number.",
        s => s.Diagnostics.Profiles.Select(p => new NamedValue(s.Fitted!.NameOfProfile(p.Parameter), p.Values is [] ? p.Points : p.Values)))
    { Models = Models.Fitted };

    public static readonly StudyKey Stepwise = new(
        "diagnostics.stepwise",
        Form.Flag | Form.ListOf(Form.Words(StepwiseSettings.Selectable.Select(kind => kind.Key()))),
        "What a stepwise selection by AIC may change.",
        s => s.Diagnostics.Stepwise?.Kinds.Select(kind => kind.Key()).ToArray() ?? (object)false)
    { Default = false, Models = Models.Sam };

    public static readonly StudyKey Bootstrap = new(
        "diagnostics.bootstrap",
        Form.Count(Limits.BootstrapReplicates),
        "The number of a VPA's bootstrap refits.",
        s => s.Diagnostics.Bootstrap)
    { Default = 0, Models = Models.Vpa };
}
