using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.Simulation;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Study;

namespace ChubMackerel.Formats.Output;

/// <summary>A closed loop and the study's pooled measures, in results.json and in the tables.</summary>
internal static class ClosedLoopResults
{
    public static void Write(JsonOutput json, ScenarioResult result)
    {
        if (result is not { ClosedLoop: { } loop, Scenario.ClosedLoop: { } settings }) return;
        json.Object("closed_loop", () =>
        {
            json.Numbers("years", loop.Years);
            json.Named(
            [
                ("first_policy_year", result.Scenario.Advice!.Projection!.FirstPolicyYear), ("replicates", settings.Replicates),
                ("risk_level", loop.RiskLevel), ("implementation_sd", settings.Implementation.Sd), ("max_f", settings.Implementation.MaxF),
            ]);
            if (loop.TruePoints is { } truth)
            {
                json.Object("true_points", () => json.Named([("fmsy", truth.FMsy), ("ssb_msy", truth.SsbMsy)]));
            }

            json.Keyed("procedures", settings.Procedures.Zip(loop.Procedures), of => of.First.Name, of =>
            {
                json.Text("description", SimulationText.Describe(of.First));
                json.Text("failure", of.Second.Failure);
                if (of.Second.Failure is null) Write(json, of.Second);
            });
        });
    }

    public static void Write(JsonOutput json, ClosedLoopPool pool) => json.Object("pooled_closed_loop", () =>
    {
        json.Number("scenarios", pool.Scenarios);
        json.Texts("unlike", pool.Unlike);
        json.Keyed("procedures", pool.Rows.GroupBy(row => row.Procedure), rows => rows.Key, rows => json.Keyed(
            "measures", rows, row =>
                Key(row.Measure), row => json.Named([("mean", row.Score.Mean), ("se", row.Score.Se), ("weight_used", row.WeightUsed)])));
    });

    public static void Write(TableSet tables, ScenarioResult result)
    {
        foreach (ProcedureResult procedure in result.ClosedLoop?.Procedures.Where(procedure => procedure.Failure is null) ?? [])
        {
            Cell scenario = result.Scenario.Name;
            Cell name = procedure.Name;
            CsvTable measures = tables["closed_loop_measures"];
            foreach ((Measure measure, Score score) in Enum.GetValues<Measure>().Zip(procedure.Measures))
            {
                measures.Add(scenario, name, Key(measure), score.Mean, score.Se);
            }

            measures.Add(scenario, name, "assessments", (double)procedure.Assessments, "");
            measures.Add(scenario, name, "failed_assessments", (double)procedure.FailedAssessments, "");
            foreach ((int y, int year) in result.ClosedLoop!.Years.Values().Index())
            {
                foreach (((string key, _), Fan fan) in ClosedLoopResult.Followed.Zip(procedure.Fans))
                {
                    tables["closed_loop"].Add(scenario, name, key, (double)year, fan.Mean[y], fan.Median[y], fan.P05[y], fan.P95[y]);
                }

                tables["closed_loop"].Add(scenario, name, "risk", (double)year, procedure.Risk[y], "", "", "");
            }
        }
    }

    public static void Write(TableSet tables, ClosedLoopPool pool)
    {
        foreach (PooledScore row in pool.Rows)
        {
            tables["pooled_closed_loop"].Add("pooled", row.Procedure, Key(row.Measure), row.Score.Mean, row.Score.Se, row.WeightUsed);
        }
    }

    private static string Key(Measure measure) => measure.Word().Replace('-', '_');

    private static void Write(JsonOutput json, ProcedureResult procedure)
    {
        json.Named([("assessments", procedure.Assessments), ("failed_assessments", procedure.FailedAssessments)]);
        ResultsJson.UsualFailure(json, procedure.UsualFailure);
        json.Number("replicates_without_own_points", procedure.WithoutOwnPoints);
        json.Keyed(
            "measures",
            Enum.GetValues<Measure>().Zip(procedure.Measures),
            of => Key(of.First),
            of => json.Named([("mean", of.Second.Mean), ("se", of.Second.Se)]));
        json.Numbers("risk", procedure.Risk);
        foreach (((string key, _), Fan fan) in ClosedLoopResult.Followed.Zip(procedure.Fans))
        {
            json.Object(key, () =>
            {
                foreach ((string name, double[] values) in fan.Named()) json.Numbers(name, values);
            });
        }
    }
}
