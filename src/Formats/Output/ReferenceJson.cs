using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Formats.Output;

/// <summary>A scenario's stock-recruit curve, reference points and status in results.json.</summary>
internal sealed class ReferenceJson(JsonOutput json, Scenario scenario, AdviceResult advice)
{
    private readonly AdviceSettings settings = scenario.Advice!;
    private readonly ReferenceOutcome reference = advice.Reference;

    private Interval Years => scenario.Stock.Years with { Last = scenario.Stock.LastCatchYear };

    public void Write()
    {
        json.Object("current", () =>
        {
            json.Text("values", settings.Values());
            Write(settings.Reference.Current);
            json.Numbers("f", reference.CurrentF);
        });
        json.Object("stock_recruit", () => Write(reference.Recruitment));
        json.Object("reference_points", WriteReferencePoints);
        json.Object("status", () => Write(reference.Status));
        if (advice.Peels.Length > 0) json.Object("advice_retrospective", () => json.Objects("peels", advice.Peels, Write));
    }

    private void Write(Window window)
    {
        json.Numbers("f_years", window.FYears);
        json.Numbers("biology_years", window.BiologyYears);
    }

    private void Write(ChosenCurve chosen)
    {
        json.Text("curve", chosen.Curve.Shape.Key);
        json.Text("source", chosen.Used is null ? "model" : "fitted");
        json.Named(
            [("alpha", chosen.Curve.Alpha), ("beta", chosen.Curve.Beta), ("sd", chosen.Sd), ("autocorrelation", chosen.Autocorrelation)]);
        json.Named(chosen.Curve.FurtherNamed());
        json.Flag("break_unplaced", ReferenceNotes.UnplacedBreak(reference, settings.Reference) is not null);
        json.Numbers("years", chosen.History.Years);
        json.Numbers("ssb", chosen.History.Ssb);
        json.Numbers("recruits", chosen.History.Recruits);
        json.Numbers("residuals", chosen.History.Residuals(chosen.Curve));
        json.Numbers("fitted_years", settings.Reference.CurveYears);
        json.Keyed("fits", chosen.Fits, fit => fit.Curve.Shape.Key, fit => json.Named([.. fit.Named(), .. fit.Curve.FurtherNamed()]));
    }

    private void WriteReferencePoints()
    {
        json.Text("values", settings.Values());
        json.Text("catch_equation", settings.Reference.Equation.Word());
        WriteWithNotes(reference.Points);
        if (advice.StochasticMsy is { } msy) json.Object("stochastic", () => json.Named(msy.Named()));
        json.Keyed("windows", settings.WindowNames.Index(), window => window.Item, window =>
        {
            Write(settings.Reference.Windows[window.Index]);
            WriteWithNotes(reference.Windows[window.Index]);
        });
        json.Keyed("by_decade", reference.Decades, decade => $"{decade.Years}", decade => WriteWithNotes(decade.Points));
        json.Object("by_year", () =>
        {
            json.Numbers("years", Years);
            json.Columns([.. reference.ByYear.Select(points => points.Named())]);
            json.Object("f_spr", () => json.Columns([.. reference.ByYear.Select(FSpr)]));
        });
        json.Object("yield_curve", () => json.Columns([.. reference.YieldCurve.Select(point => point.Named())]));
    }

    private (string, double)[] FSpr(ReferenceSet points) =>
        [.. settings.Reference.SprTargets.Zip(points.FSpr, (percent, f) => ($"{percent}", f))];

    private void Write(ReferenceSet points)
    {
        json.Named(points.Named());
        json.Object("f_spr", () => json.Named(FSpr(points)));
        json.Object("ssb_spr", () => json.Named(FSpr(points).Select(target => target.Item1).Zip(points.SsbSpr)));
    }

    private void WriteWithNotes(ReferenceSet points)
    {
        Write(points);
        json.Texts("notes", ReferenceNotes.Of(points, reference, settings.Reference));
    }

    private void Write(StockStatus status)
    {
        json.Text("values", settings.Values());
        foreach ((StatusQuantity quantity, StatusRow row) in Enum.GetValues<StatusQuantity>().Zip(status.Rows))
        {
            json.Object(quantity.Key(), () =>
            {
                json.Named([("latest", row.Latest), ("current", row.Current)]);
                foreach ((string period, double[] quartiles) in new[] { ("historical", row.Historical), ("recent", row.Recent) })
                {
                    json.Object(period, () => json.Named(AdviceWords.Quartiles.Zip(quartiles)));
                    json.Object(
                        $"current_over_{period}", () => json.Named(AdviceWords.Quartiles.Zip(quartiles.Select(q => row.Current / q))));
                }
            });
        }

        json.Objects("performance", status.Measures, measure =>
        {
            json.Text("measure", measure.Name);
            json.Number("year", measure.Year);
            json.Number("value", measure.Value);
        });
        json.Object("kobe", () =>
        {
            json.Numbers("years", Years);
            json.Numbers("ssb_over_ssb_msy", status.SsbOverMsy);
            json.Numbers("f_over_fmsy", status.FOverMsy);
        });
    }

    private void Write(PeelAdvice peel)
    {
        json.Number("last_catch_year", peel.LastCatchYear);
        json.Text("failure", peel.Failure);
        ResultsJson.Diagnosis(json, peel.Diagnosis);
        Write(peel.Window);
        json.Number("latest_ssb", peel.LatestSsb);
        if (peel.Points is { } points) json.Object("reference_points", () => Write(points));
        if (peel.LargestCatch is { } largest)
        {
            ProjectionJson.Write(json, largest, settings.Projection!.LargestCatch! with { Years = peel.RiskYears!.Value });
        }
    }
}
