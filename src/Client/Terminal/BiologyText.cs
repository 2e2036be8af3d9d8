using ChubMackerel.Assessment.Growth;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Growth;
using ChubMackerel.Formats.Output;
using ChubMackerel.Formats.Text;
using Spectre.Console;

namespace ChubMackerel.Client.Terminal;

/// <summary>Growth curves and natural mortality as tables for the terminal.</summary>
internal static class BiologyText
{
    public static void Warn(IEnumerable<string> warnings)
    {
        foreach (string warning in warnings) Console.Error.WriteLine($"warning: {warning}");
    }

    public static void Write(SampleFile sample)
    {
        GrowthAnalysis growth = sample.Growth;
        string[] curve = [$"Linf, {growth.Unit.Word()} (se)", "K (se)", "t0 (se)"];
        Console.WriteLine($"{sample.Name}: {sample.Describe()}\n");
        Write(
            ["model", .. curve, "SD", "parameters", "AIC"],
            [
                Model("pooled", growth.Pooled),
                ["by year class", "", "", "", "", $"{growth.ByYearClassTotal?.Parameters}", Aic(growth.ByYearClassTotal?.Aic)],
                Model("random effects", growth.RandomEffects),
            ]);
        if (growth.YearClasses.Length == 0) return;

        Console.WriteLine("\nBy year class");
        Write(
            ["year class", "fish", "ages", .. curve, "SD"],
            growth.YearClasses.Zip(growth.ByYearClass, (each, own) => (string[])
                [$"{each.Year}", $"{each.Group.Count:N0}", $"{each.Group.Ages.Least:F1}-{each.Group.Ages.Most:F1}", .. Cells(own.Fit)]));
        if (growth.RandomEffects.Fit is not { YearClassSds: var sds } mixed) return;

        Console.WriteLine($"\nWith random effects. SDs: {Cell(sds[0])} in log Linf, {Cell(sds[1])} in log K, {Cell(sds[2])} in t0");
        Write(
            ["year class", .. curve],
            growth.YearClasses.Zip(mixed.YearClasses, (each, own) => (string[])[$"{each.Year}", .. Cells(own)]));

        static string[] Model(string name, GrowthOutcome outcome) =>
            [name, .. Cells(outcome.Fit), $"{outcome.Fit?.Parameters}", Aic(outcome.Fit?.Aic)];

        static string Aic(double? aic) => aic is null ? "-" : $"{aic:F1}";
    }

    public static void Write(MortalityReport report)
    {
        MortalityTable table = report.Table;
        string inputs = LifeHistoryReader.Describe(table.Stock, Enum.GetValues<Trait>());
        Console.WriteLine($"Natural mortality per year{(inputs.Length > 0 ? $", from {inputs}" : "")}\n");
        Write(
            ["estimator", "M"],
            [
                .. table.Estimators.Select(each => new[] { each.Word(), Cell(table[each]) }),
                .. table.Others.Select(other => new[] { other.Name, $"{other.M:F3}" }),
                ["median", Cell(table.Median)],
            ]);
        if (report.Ages.Length > 0)
        {
            AgeForm[] forms = Enum.GetValues<AgeForm>();
            Console.WriteLine();
            Write(
                ["age", "mid-year length, cm", .. forms.Select(Spelling.Word)],
                report.Ages.Zip(report.MidYearLengths, (age, length) => (string[])
                    [$"{age}", $"{length:F1}", .. forms.Select(form => Cell(table[form, age]))]));
        }

        if (table.HasIntervals || report.LeftOut.Length > 0) Console.WriteLine();
        if (table.HasIntervals) Console.WriteLine("The 95% intervals hold the error of the growth curve, not that of the estimators.");
        foreach ((string name, string[] needs) in report.LeftOut) Console.WriteLine($"Left out: {name}, which needs {Words.List(needs)}.");
    }

    private static string[] Cells(GrowthFit? fit) =>
        fit is null ? ["-", "-", "-", "-"] : [.. Cells(fit.Estimate), Words.Round(fit.ResidualSd.Value)];

    private static string[] Cells(CurveEstimate curve) => [Cell(curve.Linf), Cell(curve.K), Cell(curve.T0)];

    /// <summary>To the second significant digit of the standard error.</summary>
    private static string Cell(GrowthEstimate estimate)
    {
        if (!(estimate.Se > 0)) return Words.Round(estimate.Value);
        string format = $"F{Math.Clamp(1 - (int)Math.Floor(Math.Log10(estimate.Se)), 0, 6)}";
        return $"{estimate.Value.ToString(format, provider: null)} ({estimate.Se.ToString(format, provider: null)})";
    }

    private static string Cell(Mortality m) => double.IsNaN(m.Lower) ? $"{m.Value:F3}" : $"{m.Value:F3} ({m.Lower:F3}-{m.Upper:F3})";

    private static void Write(string[] headings, IEnumerable<string[]> rows) =>
        Screen.Write(headings, rows, (column, _) => column.NoWrap());
}
