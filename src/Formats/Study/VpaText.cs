using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Vpa;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Formats.Study;

/// <summary>A VPA's settings in a line.</summary>
internal static class VpaText
{
    public static string Describe(VpaSettings vpa, Stock stock)
    {
        string?[] parts =
        [
            vpa.IsTuned ? $"lambda {(vpa.Lambda is { } lambda ? $"{lambda}" : "auto")}" : "no tuning",
            $"catch_equation {vpa.Equation.Word()}",
            vpa.Rule == TerminalRule.AllAges ? null : $"terminal_rule {vpa.Rule.Word()}",
            vpa.UsesReferenceYears ? $"reference_years {CellText.Years(vpa.ReferenceYears(stock))}" : null,
            vpa.Rule == TerminalRule.SelectivityUpdate ? $"{vpa.Average.Word()} scaled by the {vpa.Scale.Word()}" : null,
            vpa.Selectivity is [] ? null : $"selectivity [{string.Join(", ", vpa.Selectivity)}]",
            vpa.Alpha == 1 ? null : $"alpha {vpa.Alpha}",
            vpa.Term == IndexTerm.LeastSquares ? "least squares" : null,
            vpa.Penalty is { } penalty
                ? $"weights of the penalty by age [{string.Join(", ", penalty.Weights(stock).Select(w => $"{w:g6}"))}]"
                : null,
            stock.PlusGroupRisesIn(stock.Years) ? $"plus_group_rise {vpa.Rise.Word()}" : null,
        ];
        return $"vpa: {string.Join(", ", parts.OfType<string>())}";
    }
}
