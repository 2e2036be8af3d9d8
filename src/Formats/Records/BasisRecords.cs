using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Study;

namespace ChubMackerel.Formats.Records;

/// <summary>A scenario's settings and data, and what its estimates predict, as records of the results.</summary>
internal static class BasisRecords
{
    private const int IndexSteps = 20, RecruitSteps = 50;

    public static Results.Basis Of(Scenario scenario, Estimates? estimates, Results.Advice? advice) => new(
        [.. ScenarioDescription.Of(scenario)],
        new(ResolvedSettings.Of(scenario).Select(setting => (setting.Key, setting.Value))),
        DefinitionRecords.Of(scenario),
        DataOf(scenario),
        estimates is not null && scenario.Fitted is { } fitted ? PredictionsOf(fitted, estimates) : null,
        advice is null ? null : LinesOf(advice),
        scenario.ReportRank);

    private static Results.StockData DataOf(Scenario scenario)
    {
        Stock stock = scenario.Stock;
        string[] surveys = scenario.Fitted?.SurveyNames() ?? [];
        int[] fished = [.. Enumerable.Range(0, stock.Ages.Count).Where(age => stock.Catch.AtAge(age).Any(double.IsFinite))];
        return new(
            stock.HasPlusGroup,
            stock.AllFleets.Reported.Matrix(),
            Enumerable.Range(0, stock.Years.Count)
                .Each(y => fished is [] ? double.NaN
                    : stock.ReportedWeight(y).Where((_, age) => fished.Contains(age) && age <= stock.PlusGroupRow(y)).Sum()),
            stock.WithoutAbsentAges(stock.Weight).Matrix(),
            stock.WithoutAbsentAges(stock.Maturity).Matrix(),
            stock.NaturalMortality.Matrix(),
            scenario.IndexNames.With(
                stock.Surveys().Zip(surveys)
                    .SelectMany(survey => survey.First.Values(), (survey, k) => Of(survey.Second, stock.Indices[k]))),
            stock.MeanFAges?.Numbers(),
            stock.CatchWeight is { } caught ? stock.WithoutAbsentAges(caught).Matrix() : null,
            stock.FBeforeSpawning?.Matrix(),
            stock.MBeforeSpawning?.Matrix(),
            scenario.FleetNames.IfAny(stock.Fleets.Select((_, f) => FleetOf(scenario, f))),
            stock.Tags?.Rows is not { } tags ? null : new(
                tags.Each(row => row.ReleaseYear),
                tags.Each(row => row.RecaptureYear),
                tags.Each(row => row.YearClass),
                tags.Each(row => row.Scanned),
                tags.Each(row => row.Released),
                tags.Each(row => row.Found),
                tags.Each(row => row.Kind + 1)));
    }

    private static Results.FleetData FleetOf(Scenario scenario, int f)
    {
        (Fleet fleet, AgeYearTable weight) = (scenario.Stock.Fleets[f], scenario.Stock.WeightInCatchOf(f));
        AgeYearTable caught = fleet.Reported.Zip(weight, (numbers, each) => numbers * each);
        return new(
            fleet.Reported.Matrix(),
            Enumerable.Range(0, caught.Years).Each(year => caught.InYear(year).Where(double.IsFinite).DefaultIfEmpty(double.NaN).Sum()),
            weight.Matrix(),
            fleet.IsSum ? [.. fleet.SumOf.Select(member => scenario.FleetNames[member])] : null);
    }

    private static Results.IndexData Of(string survey, AbundanceIndex index) => new(
        survey,
        index.Measures.As<Results.IndexMeasure>(),
        index.Ages.Numbers(),
        index.Values,
        index.Cv,
        index.Weight?.Matrix(),
        index.CatchShare?.Matrix());

    private static Results.Predictions PredictionsOf(StockModel fitted, Estimates estimates)
    {
        (Stock stock, Stock shown) = (fitted.Stock, estimates.Showing(fitted.Stock));
        Results.Named<Results.IndexPrediction> indices =
            fitted.IndexNames.With(stock.Indices.Select((_, k) => PredictionOf(shown, k, estimates)));
        if (fitted.Model is SamSettings sam)
        {
            (AgeYearTable[] catches, AgeYearTable n, AgeYearTable f) = new SamSimulator(stock, sam, estimates).Predictions(estimates);
            return new(
                indices, n.Matrix(), f.Matrix(), AgeYearTable.Sum(catches[..stock.FleetCount]).Matrix(),
                fitted.FleetNames.IfAny(catches.Select(own => own.Matrix())));
        }

        Residuals residuals = fitted.Model.ResidualsOf(stock, estimates);
        return new(indices, residuals.ProcessN.Matrix(), residuals.ProcessF.Matrix(), null);
    }

    private static Results.IndexPrediction PredictionOf(Stock stock, int k, Estimates estimates)
    {
        AbundanceIndex index = stock.Indices[k];
        Interval? span = Interval.Around(index.ObservedYears());
        double q = estimates.ValueOf(new(ParameterKind.Q, k));
        double power = estimates.ValueOf(new(ParameterKind.Power, k));
        double[] abundance = Enumerable.Range(0, stock.Years.Count)
            .Each(y => span?.Contains(y) == true ? stock.Abundance(index, y, estimates.Numbers, estimates.F) : double.NaN);
        double[] observed = [.. abundance.Select((x, y) => index.IsObserved(y) ? x : double.NaN)];
        return new(
            abundance.Each(Predicted),
            observed,
            power,
            Line(Grid(observed.Where(double.IsFinite).DefaultIfEmpty(1).Max(), IndexSteps), Predicted));

        double Predicted(double x) => double.IsNaN(x) ? x : q * Math.Pow(x, power);
    }

    private static Results.RecruitLines LinesOf(Results.Advice advice)
    {
        Results.StockRecruit chosen = advice.StockRecruit;
        double highest = chosen.Ssb.DefaultIfEmpty().Max();
        double widest = advice.ReferencePoints.ByDecade.Values.Select(decade => decade.Points.Ssb0).Append(highest).Max();
        return new(
            LineOf(chosen.Curve, chosen.Parameters, highest),
            LineOf(chosen.Curve, chosen.Parameters, widest),
            new(chosen.Fits.Select(fit => (fit.Key, LineOf(fit.Key, fit.Value.Parameters, highest)))));
    }

    private static Results.Line LineOf(string key, Results.CurveParameters parameters, double highest)
    {
        double[] further = parameters.Gamma is { } gamma ? [gamma] : [];
        CurveShape? shape = CurveShape.All.FirstOrDefault(known => known.Key == key && known.FurtherParameters.Length == further.Length);
        if (shape is null) return new([], []);
        var curve = new RecruitmentCurve(shape, parameters.Alpha, parameters.Beta) { Further = further };
        return Line(
            shape == CurveShape.HockeyStick ? [0, Math.Min(highest, curve.Beta), highest] : Grid(highest, RecruitSteps), curve.Recruits);
    }

    /// <summary>Closest near 0, where a curve bends most.</summary>
    private static double[] Grid(double highest, int steps) => Enumerable.Range(0, steps + 1).Each(i => highest * i * i / (steps * steps));

    private static Results.Line Line(double[] x, Func<double, double> curve) => new(x, x.Each(curve));
}
