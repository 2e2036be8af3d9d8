using ChubMackerel.Reporting.Drawing;
using ChubMackerel.Reporting.Page;
using ChubMackerel.Reporting.Views;
using ChubMackerel.Results;

namespace ChubMackerel.Reporting.Parts;

/// <summary>The verdict table, and the diagnostics that fit the model again.</summary>
internal static class Refits
{
    public const string Objective = "the objective (1 − λ)·(the indices' nll, or sum of squares) + λ·(a penalty on terminal F)";

    /// <summary>Half the 95% point of chi-squared with one degree of freedom.</summary>
    private const double LikelihoodRatio = 1.92;

    /// <summary>Of more jitter starts than this, evenly spaced ranks are drawn.</summary>
    private const int MostStarts = 500;

    public static Table Checks(ScenarioView scenario) => new(
        "Checks",
        "A check passes if its value is within the limits. One that could not be measured warns. A p is of a test on the "
        + "one-step-ahead residuals.",
        ["Check", "Value", "Lowest", "Highest", "Verdict"],
        [.. scenario.Verdict.Checks.Select(check => new Entry[]
        {
            CheckNames.Of(check), Plain(check.Value), Limit(check.Lowest), Limit(check.Highest),
            new(check.Verdict, Tone: check.Passes ? null : Entry.Warn),
        })]);

    public static Figure? LeaveOneOut(ScenarioView scenario)
    {
        Named<Refit> refits = scenario.Diagnostics.LeaveOneOut ?? [];
        string[] failed = [.. refits.Where(refit => !refit.Value.Converged).Select(refit => refit.Key)];
        return refits.Count == 0 ? null : new(
            "Leaving out one index",
            "The model is fitted again without each index in turn. Shading is the full fit's 95% interval."
            + (failed.Length > 0 ? $" There is no fit without {Say.List(failed)}." : ""),
            new Chart(
                [.. Quantity.Main.Select(Plot)],
                [new("All indices", Palette.Ink), .. refits.Select((refit, k) => new Key($"Without {refit.Key}", Palette.Category(k)))]));

        Panel Plot(Quantity quantity)
        {
            Panel panel = new Panel(quantity.Name, Scale.Years, scenario.Axis(quantity))
                .Band(scenario.Years, scenario.Lower(quantity), scenario.Upper(quantity), Palette.Grey);
            for (int k = 0; k < refits.Count; k++)
            {
                panel.Line(scenario.Years, scenario.Series(quantity, of: refits.GetAt(k).Value), Palette.Category(k) with { Width = 1.3 });
            }

            return panel.Line(scenario.Years, scenario.Series(quantity), Palette.Ink);
        }
    }

    public static Figure? Jitter(ScenarioView scenario)
    {
        if (scenario.Diagnostics.Jitter is not { } jitter) return null;
        double fit = scenario.Verdict.Objective ?? scenario.Verdict.Nll;
        double[] starts = jitter.Nll, excess = [.. starts.Where(double.IsFinite).Select(nll => nll - fit).Order()];
        double[] ranks =
        [
            .. Enumerable.Range(1, excess.Length).Where(r => r % (excess.Length / MostStarts + 1) == 0 || r == 1 || r == excess.Length)
                .Select(r => (double)r),
        ];
        var above = new Scale($"{Minimised(scenario)} above the fit's") { Includes = [-0.1, 1] };
        double[] ssb = scenario.Scaled(Quantity.Ssb, [.. jitter.Optima.Select(optimum => optimum.TerminalSsb)]);
        double[] gaps = [.. jitter.Optima.Select(optimum => optimum.Nll - fit)];
        Scale latest = Scale.FromZero(scenario.UnitOf(Dimension.Biomass).Label($"SSB in {scenario.LastCatchYear}"));
        Panel optima = new Panel("Distinct optima", latest, above).Level(0).Points(ssb, gaps, Palette.Blue, 4);
        for (int i = 0; i < ssb.Length; i++) optima.Label(ssb[i], gaps[i], $"{jitter.Optima[i].Starts:N0}");
        return new(
            "Jitter",
            $"{starts.Length:N0} searches from scattered starts, of which {starts.Length - excess.Length:N0} failed. Starts that end "
            + $"within 0.001 in {Minimised(scenario)} and 1% in SSB share an optimum, which is labelled with their number."
            + (jitter.ReplacesFit ? " The best beat the default start, and is the fit in all these results." : ""),
            new Chart(
            [
                new Panel("Where each start ended", new("start, from best to worst") { IsWhole = true }, above)
                    .Level(0).Points(ranks, [.. ranks.Select(rank => excess[(int)rank - 1])], Palette.Blue, 2.6),
                optima,
            ]));
    }

    public static Figure? Profiles(ScenarioView scenario)
    {
        if (scenario.Diagnostics.Profiles is not { Count: > 0 } profiles) return null;
        (string Name, Pen Pen, Func<ProfileParts, double[]> Of)[] sources =
        [
            .. profiles.GetAt(0).Value.Parts.Index.Keys
                .Select((name, k) => (name, Palette.Category(k), (Func<ProfileParts, double[]>)(parts => parts.Index[name]))),
            ("Catch", new(Palette.Ink, OxyPlot.LineStyle.Dash), parts => parts.Catch),
            ("Tags", new(Palette.Grey, OxyPlot.LineStyle.Dash), parts => parts.Tags ?? []),
            ("Process in N", new(Palette.Ink, OxyPlot.LineStyle.Dot), parts => parts.ProcessN),
            ("Process in F", new(Palette.Grey, OxyPlot.LineStyle.DashDot), parts => parts.ProcessF),
            ("Laplace term", Palette.Grey, parts => parts.Laplace),
        ];
        sources =
            Array.FindAll(sources, source => profiles.Any(profile => source.Of(profile.Value.Parts).Any(double.IsFinite)));
        string reading = scenario.Verdict.IsPenalised
            ? "The objective is shown above its least. It is penalised, so it gives no interval."
            : "The nll and each of its sources are shown above their own least. Values whose total lies below the dashed line, at "
              + $"{LikelihoodRatio}, are in the 95% interval.";
        return new(
            "Profiles",
            $"Each point is a refit with one value held. {reading} A refit that failed leaves a gap.",
            new Chart(
                [.. profiles.SelectMany(profile => Plots(profile.Key, profile.Value))],
                [.. sources.Select(source => new Key(source.Name, source.Pen))],
                sources.Length > 0 ? 3 : 2));

        IEnumerable<Panel> Plots(string parameter, Profile profile)
        {
            double[] x = profile.Values;
            double[] total = AboveLeast(profile.Nll);
            double[] ssb = profile.TerminalSsb.Times(scenario.UnitOf(Dimension.Biomass).Factor);
            string name = parameter == "m_multiplier" ? "multiplier on M" : parameter;
            Scale held = new(name) { IsLog = x.Min() > 0 && x.Max() > 50 * x.Min() };
            Scale change = Scale.FromZero($"change in {Minimised(scenario)}");
            yield return new Panel("Total", held, change).Level(scenario.Verdict.IsPenalised ? double.NaN : LikelihoodRatio)
                .Line(x, total, Palette.Ink).Points(x, total, Palette.Ink);
            var parts = new Panel("By source", held, change);
            foreach ((_, Pen pen, Func<ProfileParts, double[]> of) in sources) parts.Line(x, AboveLeast(of(profile.Parts)), pen);
            if (sources.Length > 0) yield return parts;
            yield return new Panel($"SSB in {scenario.LastCatchYear}", held, scenario.Axis(Quantity.Ssb))
                .Line(x, ssb, Palette.Ink).Points(x, ssb, Palette.Ink);
        }
    }

    public static Table Stepwise(ScenarioView scenario) => new(
        "Stepwise selection",
        "Each step tries every single change, and takes the one that lowers AIC most. The scenario's own fit is unchanged.",
        ["Step", "Change", "nll", "AIC", "Chosen"],
        [.. (scenario.Diagnostics.Stepwise?.Candidates ?? []).Select(candidate => new Entry[]
        {
            Entry.Fixed(candidate.Step, 0), candidate.Change, Entry.Fixed(candidate.Nll, 3),
            Entry.Fixed(candidate.Aic, 2), candidate.Chosen ? "yes" : "",
        })]);

    public static Figure? LambdaSearch(ScenarioView scenario)
    {
        if (scenario.Diagnostics.LambdaSearch is not { Trials: var trials } search) return null;
        double chosen = scenario.Verdict.Lambda ?? double.NaN;
        double[] lambdas = [.. trials.Select(trial => trial.Lambda)];
        bool[] isWhole = [.. trials.Select(trial => trial.PeelsUsed == search.Peels)];
        return new(
            "The search for λ",
            $"A VPA minimises {Objective}. Mohn's rho is over {search.Peels} peels, and the λ with the smallest absolute rho of "
            + (double.IsFinite(chosen) ? $"mean F is chosen: {chosen}, at the upright line." : "mean F would be chosen, but none could be.")
            + (search.OnEdge ? " It lies on the edge of the values that could be used." : ""),
            new Chart(
                [.. Quantity.Main.Reverse().Select(Plot)],
                [new("All peels converged", Palette.Blue, Symbol.Point), new("Some failed: not eligible", Palette.Vermilion, Symbol.Ring)])
            { RowHeight = 210 });

        Panel Plot(Quantity quantity)
        {
            double[] rho = [.. trials.Select(trial => trial.MohnRho.At(quantity))];
            return new Panel(quantity.Name, new("λ") { Includes = [1, 0] }, "Mohn's rho").Level(0).Upright(chosen)
                .Line(lambdas, rho, new Pen(Palette.Grey, Width: 1))
                .Marks(lambdas, rho, i => isWhole[i] ? 2.4 : 0, Palette.Blue, default)
                .Marks(lambdas, rho, i => isWhole[i] ? 0 : 2.8, OxyPlot.OxyColors.White, Palette.Vermilion);
        }
    }

    private static string Minimised(ScenarioView scenario) => scenario.Verdict.IsPenalised ? "objective" : "nll";

    private static double[] AboveLeast(double[] values)
    {
        double least = values.Where(double.IsFinite).DefaultIfEmpty().Min();
        return [.. values.Select(value => value - least)];
    }

    private static Entry Plain(double value) => value == Math.Round(value) ? Entry.Fixed(value, 0) : value;

    private static Entry Limit(double limit) => new(double.IsFinite(limit) ? $"{limit:0.######}".Replace('-', '−') : "", limit);
}
