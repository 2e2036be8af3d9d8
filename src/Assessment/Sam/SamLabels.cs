using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Sam;

/// <summary>What stands in brackets in the names of the SAM's parameters, after any fleet or survey.</summary>
internal static class SamLabels
{
    private static readonly string[] Links = ["age", "cohort", "plus_group"];

    public static string Of(Parameter parameter, SamSettings sam, Stock stock)
    {
        int i = parameter.Position;
        return parameter.Kind switch
        {
            ParameterKind.FSd => $"{sam.Fleet(parameter.Owner).FSd[i]}",
            ParameterKind.NSd => $"{sam.NSd[i]}",
            ParameterKind.OfCurve => sam.Recruitment!.FurtherParameters[i].Key,
            ParameterKind.CatchScale when sam.ScaledCatches[i] is var (years, ages) =>
                ages == stock.Ages ? $"{years}" : StockModel.AtAge($"{years}", ages),
            ParameterKind.MeanRecruits =>
                sam.RecruitmentPeriods is [] ? "" : $"{(i == 0 ? stock.Years.First : sam.RecruitmentPeriods[i - 1])}",
            ParameterKind.CatchLoading =>
                Pair(SamStructure.Of(stock, sam).Catches[parameter.Owner].Listed().Select(age => stock.Ages.First + age)),
            ParameterKind.IndexLoading => Pair(stock.SurveyOf(parameter.Owner).Values().Select(k => stock.Indices[k].Ages.First)),
            ParameterKind.IndexTotalSd => "",
            ParameterKind.ExtraSd or ParameterKind.TagSurvival or ParameterKind.TagDispersion => $"{i + 1}",
            ParameterKind.InitialF => FirstAgeOfState(),
            ParameterKind.SeparableDrift => i == StateOfAge().Max() ? "level" : FirstAgeOfState(),
            ParameterKind.SeparableCarry or ParameterKind.SeparableSd => i == 0 ? "selectivity" : "level",
            ParameterKind.BiologyLink => $"{Table().Key()}:{Links[i]}",
            ParameterKind.BiologySd => Table().Key(),
            ParameterKind.BiologyMean => StockModel.AtAge(Table().Key(), Modelled().MeanAges[i]),
            ParameterKind.BiologyError => StockModel.AtAge(Table().Key(), Modelled().SdAges[i]),
            _ => $"{sam.Fleet(parameter.Owner).CatchSd[i]}",
        };

        int[] StateOfAge() => sam.Fleet(parameter.Owner).StateOfAge(stock.Ages.Count);

        string FirstAgeOfState() => $"{stock.Ages.First + StateOfAge().IndexOf(i)}";

        BiologyTable Table() => (BiologyTable)parameter.Owner;

        BiologyModel Modelled() => sam.Biology.Single(model => model.Table == Table());

        // The cells below the diagonal are counted row by row.
        string Pair(IEnumerable<int> ages) =>
            (from row in ages from column in ages where column < row select $"{row}:{column}").ElementAt(i);
    }
}
