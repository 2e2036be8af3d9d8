using System.Text.Json.Nodes;
using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Projections;

namespace ChubMackerel.Tests.Studies;

/// <summary>Sets a run's MSY points, β tables and ABC against their plain statement.</summary>
internal sealed class PlainAbc(GeneratedStudy study, StudyRun run)
{
    private readonly JsonNode abc = run.Json["abc"];

    private IEnumerable<ProjectionUnit> Units =>
        run.Work.Select(work => work.Unit).OfType<ProjectionUnit>().Where(unit => unit.Detail == Detail.Errors);

    public void Check()
    {
        if (abc["failure"] is { } failure)
        {
            Assert.StartsWith("There is no ", (string)failure);
            return;
        }

        OfMsyRun();
        OfTables();
        Assert.Equal(abc["betas"][study.Text("abc.beta")]["catch"][2].Number(), abc["catch"].Number());
    }

    private static void Same(IEnumerable<double> ofReplicates, JsonNode mean, string what) =>
        Expect.Close(ofReplicates.Average(), mean.Number(), 2e-5, absolute: 1e-9, what);

    private void OfMsyRun()
    {
        var origin = (AssessedOrigin)Units.First(unit => unit.Policies[0].FAtAge is null).Origin;
        var world = new PlainWorld(study, run, origin.Centre) { IsLongRun = true, Given = new(origin.Central) };
        JsonNode points = abc["msy_run"]["points"];
        foreach ((string name, JsonNode point) in points.AsObject())
        {
            PlainYear[] last = [.. Replicates("abc.msy_replicates").Select(replicate => Path(
                new PlainFuture(world, replicate, isOfAbc: true),
                (int)study.Number("abc.msy_years"),
                future => future.Fish(future.Year < world.Stock.Years.Last ? 1 : point["f"].Number()))[^1])];
            Same(last.Select(year => year.Catch), point["catch"], $"the catch at {name}");
            Same(last.Select(year => year.Ssb), point["ssb"], $"SSB at {name}");
        }

        Expect.Close(
            study.Number("abc.limit_percent").Value / 100 * points["msy"]["catch"].Number(), points["limit"]["catch"].Number(), 1e-3);
        Assert.Equal(points["limit"]["ssb"].Number(), abc["limit"].Number());
    }

    private void OfTables()
    {
        var fit = new PlainWorld(study, run, run.Result.Advice.Reference.Corrected ?? run.Result.Fit.Estimates());
        double[] fmsy = [.. fit.CurrentF.Select(f => f * study.Number("abc.fmsy").Value)];
        (double limit, double ban) = (abc["limit"].Number(), study.Number("abc.ban").Value);
        PlainWorld[] worlds = [.. Replicates("abc.replicates").Select(WorldOf)];
        foreach ((string beta, JsonNode row) in abc["betas"].AsObject())
        {
            PlainYear[][] paths = [.. worlds.Select((world, replicate) => Path(
                new PlainFuture(world, replicate, isOfAbc: true),
                (int)study.Number("abc.last_year") - study.LastCatchYear,
                future => Fish(future, double.Parse(beta, provider: null))))];
            for (int y = 0; y < paths[0].Length; y++)
            {
                Same(paths.Select(path => path[y].Catch), row["catch"][y], $"the catch at β = {beta} in year {y}");
                Same(paths.Select(path => path[y].Ssb), row["ssb"][y], $"SSB at β = {beta} in year {y}");
                Same(paths.Select(path => path[y].Ssb > limit ? 1.0 : 0), row["above_limit"][y], $"above the limit in year {y}");
            }
        }

        PlainYear Fish(PlainFuture future, double beta)
        {
            if (study.Number($"abc.known_catch.{future.Year}") is { } known) return future.Take(known);
            if (future.Year < study.Number("abc.first_year")) return future.Fish(1);
            future.CurrentF = fmsy;
            return future.Fish(Rule(0) == 0 ? 0 : PlainPoints.Root(f => Rule(f) - f, 0, beta));

            double Rule(double f) => beta * Math.Clamp((future.Fish(f).Ssb - ban) / (limit - ban), 0, 1);
        }
    }

    /// <summary>The product draws any starting states and parameters.</summary>
    private PlainWorld WorldOf(int replicate)
    {
        var origin = (AssessedOrigin)Units.First(unit => unit.Policies[0].FAtAge is not null).Origin;
        long seed = run.Result.Scenario.Seed;
        World world = origin.Worlds(seed, [], withHistory: true, CancellationToken.None)(replicate);
        var fit = new PlainWorld(study, run, run.Result.Advice.Reference.Corrected ?? run.Result.Fit.Estimates())
        {
            Given = new(origin.Central() with { Selectivity = world.Outlook.Selectivity }),
        };
        return study.Text("projection.starting_states") is null && !study.Has("full") ? fit : new PlainWorld(study, run, world.Truth, fit)
        {
            Given = new(world.Outlook),
            DrawnCurve = study.Has("full")
                ? new StartDraws(origin, seed, withHistory: false, CancellationToken.None).Curve(replicate)
                : null,
        };
    }

    private IEnumerable<int> Replicates(string key) => Enumerable.Range(0, (int)study.Number(key));

    private static PlainYear[] Path(PlainFuture future, int years, Func<PlainFuture, PlainYear> fish)
    {
        var path = new List<PlainYear>();
        for (; path.Count < years; future.End(path[^1])) path.Add(fish(future));
        return [.. path];
    }
}
