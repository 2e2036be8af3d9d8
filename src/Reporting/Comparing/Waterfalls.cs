using ChubMackerel.Reporting.Drawing;
using ChubMackerel.Reporting.Page;
using ChubMackerel.Reporting.Views;
using ChubMackerel.Results;

namespace ChubMackerel.Reporting.Comparing;

/// <summary>It has an explanation, or the reason for none.</summary>
internal sealed record Explained(Explanation? Explanation, string? Refusal);

/// <summary>The figures and tables of one scenario's explanation.</summary>
internal sealed class Waterfalls(Explanation explanation, Units units)
{
    private static readonly OxyPlot.OxyColor Up = Palette.Blue, Down = Palette.Vermilion;

    private readonly Measures measures = new(units, explanation.Steps[0].Ssb, TypicalNumbers: 1);

    /// <summary>SSB and mean F, and then each measure of the advice that any cause moves.</summary>
    private Measure[] All =>
    [
        new("ssb", $"SSB in {explanation.Year}", measures.Of(Dimension.Biomass, units), step => step.Ssb, of => of.SsbLogRatio),
        new("mean-f", $"Mean F in {explanation.Year}", measures.Of(Dimension.Rate, units), step => step.MeanF, of => of.MeanFLogRatio),
        .. explanation.Whole.Advice.Keys
            .Where(key => explanation.Steps.Any(step => Math.Abs(step.Change.Advice[key]) > 1e-6 * Math.Abs(step.Advice[key])))
            .Select((key, i) => new Measure(
                $"advice-{i + 1}",
                Headline.Describe(key).Name,
                measures.Of(Headline.Describe(key).Dimension, units),
                step => step.Advice[key],
                change => change.Advice[key],
                IsRatio: false)),
    ];

    /// <summary>The whole change in a sentence, how the shares were found, and any doubts.</summary>
    public string[] Sentences()
    {
        (BridgeStep first, BridgeStep last) = (explanation.Steps[0], explanation.Steps[^1]);
        if (explanation.Causes is []) return ["Nothing that bears on the fit or the advice differs."];
        return
        [
            string.Join(
                ' ',
                All.Take(2).Select(of => $"{of.Name} moves from {Say.Number(of.At(first))} to {Say.Number(of.At(last))} {of.Unit.Name}.")),
            explanation.Sampled
                ? $"Shares are averaged over a sample of {explanation.Orders:N0} orders of the causes, from {explanation.Refits:N0} refits."
                : $"Shares are averaged over all {explanation.Orders:N0} possible order{(explanation.Orders == 1 ? "" : "s")} of the "
                    + "causes.",
            .. explanation.Steps.Where(step => !step.Converged)
                .Select(step => $"The step \"{step.Cause}\" did not converge, so the next has its change too. {step.Failure}"),
            .. explanation.Failed is [var failed, ..]
                ? [$"{Say.Count(explanation.Failed.Length, "refit")} did not converge, and the orders through them are left out. "
                    + $"The first has {Say.List(failed.Causes)} from B: {failed.Failure}"]
                : Array.Empty<string>(),
            .. explanation.Notes,
        ];
    }

    /// <summary>A row for each cause.</summary>
    public Table Shares()
    {
        Measure[] all = All;
        return new(
            "The share of each cause",
            "What a cause adds, averaged over the orders in which the causes could come. The per cents multiply to the whole change, and "
                + "the differences sum to it." + (explanation.Sampled ? " Each ± is the standard error from sampling the orders." : ""),
            ["Cause", .. all.SelectMany(of => explanation.Sampled ? [of.HeadingOfChange, "±"] : new[] { of.HeadingOfChange })],
            [
                .. explanation.Causes.Select(cause => Row(cause.Cause, cause.Share, of => of.Error(cause))),
                Row("whole change", explanation.Whole, _ => ""),
            ]);

        Entry[] Row(string name, Change change, Func<Measure, Entry> error) =>
            [name, .. all.SelectMany(of => explanation.Sampled ? [of.Shown(change), error(of)] : new[] { of.Shown(change) })];
    }

    public Table Steps() => new(
        "The bridge, step by step",
        "Each row has one more thing from run B than the row above. What a step adds depends on the steps before it.",
        ["Step", "Converged", .. All.Select(of => of.Unit.Label(of.Name))],
        [.. explanation.Steps.Select(
            step => (Entry[])[step.Cause, Entry.YesOrNo(step.Converged), .. All.Select(of => (Entry)of.At(step))])]);

    /// <summary>The bars of the averaged waterfall of SSB, each from and to a share of its width.</summary>
    public (double From, double To)[] SsbBars()
    {
        double[] levels = [.. Levels(All[0]).Select(level => Math.Log(level))];
        (double low, double range) = (levels.Min(), levels.Max() - levels.Min());
        return [.. levels.Zip(levels.Skip(1), (from, to) => ((from - low) / range, (to - low) / range))];
    }

    /// <summary>By the names of their files.</summary>
    public IEnumerable<(string Name, Exhibit Exhibit)> Exhibits()
    {
        yield return ("summary", new Prose("", Sentences()));
        if (explanation.Causes is []) yield break;
        yield return (All[0].File, Waterfall(All[0]));
        yield return ("shares", Shares());
        yield return ("steps", Steps());
        foreach (Measure measure in All.Skip(1)) yield return (measure.File, Waterfall(measure));
    }

    /// <summary>From A's value, after each cause's share in turn.</summary>
    private List<double> Levels(Measure measure)
    {
        List<double> levels = [measure.At(explanation.Steps[0])];
        foreach (double share in explanation.Causes.Select(cause => measure.Of(cause.Share)))
        {
            levels.Add(measure.IsRatio ? levels[^1] * Math.Exp(share) : levels[^1] + share * measure.Unit.Factor);
        }

        return levels;
    }

    private Figure Waterfall(Measure measure)
    {
        int rows = Math.Max(explanation.Steps.Length - 1, explanation.Causes.Length) + 2;
        Scale across = new(measure.Unit.Name) { Includes = [.. explanation.Steps.Select(measure.At), .. Levels(measure)] };
        return new(
            $"Why it changed: {measure.Name}",
            "Each bar starts where the one above ends. On the left the causes come in the order shown. On the right each has its share, "
                + "averaged over orders." + (measure.IsRatio ? "" : " Each value is of its run's own years."),
            new Chart(
                [
                    Plot(
                        "Step by step",
                        [.. explanation.Steps.Skip(1).Select(step => step.Cause)],
                        [.. explanation.Steps.Select(measure.At)]),
                    Plot("Averaged over orders", [.. explanation.Causes.Select(cause => cause.Cause)], Levels(measure)),
                ],
                [new("Raises it", Up, Symbol.Box), new("Lowers it", Down, Symbol.Box)])
            { RowHeight = 20 * rows + 70 });

        Panel Plot(string title, string[] causes, List<double> levels)
        {
            Scale down = new("") { Names = ["A", .. causes, "B"] };
            (double start, double end) = (levels[0], measure.At(explanation.Steps[^1]));
            Panel panel = new Panel(title, across, down).Upright(start).Points([start, end], [0, causes.Length + 1], Palette.Ink, 4);
            double from = start;
            for (int row = 1; row <= causes.Length; row++)
            {
                double to = levels[row];
                if (double.IsNaN(to)) panel.Label(from, row, "no result");
                else panel.Box(Math.Min(from, to), Math.Max(from, to), row - 0.35, row + 0.35, to > from ? Up : Down);
                from = double.IsNaN(to) ? from : to;
                panel.Line([from, from], [row - 0.35, row + 1], new Pen(Palette.Grey, Width: 0.8));
            }

            return panel;
        }
    }

    /// <param name="IsRatio">Whether its changes are log ratios, and not differences.</param>
    private sealed record Measure(
        string File, string Name, Unit Unit, Func<BridgeStep, double> Value, Func<Change, double> Of, bool IsRatio = true)
    {
        public string HeadingOfChange => IsRatio ? $"{Name} (%)" : Unit.Label(Name);

        public double At(BridgeStep step) => Value(step) * Unit.Factor;

        public Entry Shown(Change change) => IsRatio ? Entry.Fixed(100 * (Math.Exp(Of(change)) - 1), 1) : Difference(Of(change));

        public Entry Error(CauseShare cause) =>
            IsRatio ? Entry.Fixed(100 * Math.Exp(Of(cause.Share)) * Of(cause.Se), 1) : Difference(Of(cause.Se));

        private Entry Difference(double value) => Entry.Fixed(value * Unit.Factor, 1);
    }
}
