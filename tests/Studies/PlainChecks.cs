using System.Text.Json.Nodes;
using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Numerics.Randomness;

namespace ChubMackerel.Tests.Studies;

/// <summary>Sets a run's results against the plain statement of the same study.</summary>
internal sealed class PlainChecks(GeneratedStudy study, StudyRun run)
{
    /// <summary>The peak of a yield is flat, so two searches agree on Fmsy to seven digits or so.</summary>
    private const double Tolerance = 2e-5;

    private readonly PlainWorld fit = new(study, run, run.Result.Advice.Reference.Corrected ?? run.Result.Fit.Estimates())
    {
        Given = new(() => OriginOf(study, run).Central() with
        {
            Selectivity = study.Has("selectivity-drift")
                ? OriginOf(study, run).Worlds(0, [], withHistory: false, default)(0).Outlook.Selectivity : null,
        }),
    };

    private readonly Dictionary<int, PlainWorld> worlds = [];

    private int[] Years => [.. Enumerable.Range(fit.Latest + 1, (int)study.Number("projection.last_year").Value - fit.Latest)];

    public void OfReferencePoints()
    {
        JsonNode points = run.Json["reference_points"];
        Check(fit.PointsOf(fit.LifeOf(fit.CurrentYears), fit.CurrentF), name => points[name], "current");
        Check(fit.PointsOf(fit.LifeIn(2003), fit.MeanF([2003])), name => points["by_year"][name][Array.IndexOf(fit.Past, 2003)], "2003");
        Check(
            fit.PointsOf(fit.LifeOf([.. Enumerable.Range(2000, 10)]), fit.CurrentF),
            name => points["by_decade"]["2000-2009"][name],
            "decade");
        if (study.Has("window"))
        {
            const string window = "reference_points.window.early";
            int[] fYears = study.Years($"{window}.f_years");
            PlainPoints early = fit.PointsOf(fit.LifeOf(study.Years($"{window}.biology_years"), fYears), fit.MeanF(fYears));
            Check(early, name => points["windows"]["early"][name], "window");
        }

        Same(fit.Own("fmed", isTrue: false), points["fmed"], "fmed");
        foreach (string kind in new[] { "f_spr", "ssb_spr" })
        {
            foreach ((string percent, JsonNode value) in points[kind].AsObject())
            {
                Same(fit.Own($"{kind}.{percent}", isTrue: false), value, kind);
            }
        }

        OfStatus();
        if (!fit.HasOwnCurve) OfFittedCurve();
        if (points["stochastic"] is { } stochastic) OfStochasticMsy(stochastic);

        static void Check(PlainPoints plain, Func<string, JsonNode> valueOf, string what)
        {
            foreach (string name in "spr0 current_percent_spr f01 fmax fcrash fmsy msy ssb_msy ssb0".Split(' '))
            {
                Same(plain.Of(name), valueOf(name), $"{name} of {what}");
            }
        }
    }

    public void OfProjection()
    {
        JsonNode projection = run.Json["projection"];
        int?[] replicates = Replicates("projection.replicates");
        foreach (string name in study.NamesIn("projection.policy"))
        {
            (string key, JsonNode policy) = ($"projection.policy.{name}", projection["policies"][name]);
            Assert.True(
                new PlainPolicy(fit, key, isTrue: false).IsImpossible() == policy["failure"] is not null, $"{name}: {policy["failure"]}");
            if (policy["failure"] is not null) continue;
            PlainYear[][] paths = [.. replicates.Select(r => Path(r, new PlainPolicy(WorldOf(r), key, isTrue: false).Fish))];
            SameFans(
                paths,
                policy,
                name,
                ("ssb", y => y.Ssb),
                ("biomass", y => y.Biomass),
                ("recruitment", y => y.N[0]),
                ("catch", y => y.Catch));
            SameFans(paths, policy, name, ("mean_f", MeanF));
            if (name == "fleet") SameFans(paths, policy, name, ("fleet_catch", year => year.FleetCatch));
            foreach ((int f, string fleet) in study.NamesIn("fleet").Where(fleet => fleet != "both").Index())
            {
                SameFans(paths, policy["catch_by_fleet"], name, (fleet, year => year.ByFleet[f]));
            }

            foreach ((string level, JsonNode above) in policy["probability_above"].AsObject())
            {
                string amount = study.Text($"projection.level.{level}") ?? level;
                Same(fit.Amount(amount, isTrue: false), projection["levels"][level], level);
                double[] shares = SharesAbove(paths, [.. replicates.Select(r => WorldOf(r).Amount(amount, isTrue: false))]);
                bool exists = projection["levels"][level] is not null;
                foreach ((int y, double share) in shares.Index())
                {
                    Same(exists ? share : double.NaN, above["probability"][y], $"{name} above {level}");
                }
            }
        }

        if (projection["largest_catch"]?["catch"] is not null) OfLargestCatch(projection["largest_catch"], replicates);
    }

    public void OfClosedLoop()
    {
        JsonNode loop = run.Json["closed_loop"];
        string riskLevel = study.Text("closed_loop.risk_level") ?? "lowest_ssb";
        Same(fit.Amount(riskLevel, isTrue: true), loop["risk_level"], "risk level");
        Same(fit.Own("fmsy", isTrue: true), loop["true_points"]["fmsy"], "true Fmsy");
        foreach (string name in study.NamesIn("closed_loop.procedure"))
        {
            (string key, JsonNode procedure) = ($"closed_loop.procedure.{name}", loop["procedures"][name]);
            bool isPerfect = study.Text($"{key}.assessment") == "false";

            // A search, or a short cut's pilot, may fail on these few replicates.
            if (name is "sought" or "quick" && procedure["failure"] is not null) continue;
            Assert.True(
                (isPerfect && new PlainPolicy(fit, key, isTrue: true).IsImpossible()) == procedure["failure"] is not null,
                $"{name}: {procedure["failure"]}");
            if (procedure["failure"] is not null) continue;
            int?[] replicates = Replicates("closed_loop.replicates");
            Managed[][] paths = [.. replicates.Select(r => LoopOf(r, key, isPerfect ? null : run.PathsOf(name)[r ?? 0].Advice))];
            SameFans(
                [.. paths.Select(path => path.Select(year => year.Fished).ToArray())],
                procedure,
                name,
                ("ssb", y => y.Ssb),
                ("catch", y => y.Catch),
                ("mean_f", MeanF));
            Dictionary<string, double>[] scores = [.. paths.Zip(replicates, (path, r) => Scores(path, WorldOf(r), riskLevel))];
            double[] below = [.. Years.Select((_, y) => paths.Zip(replicates, (path, r) =>
                path[y].IsGoverned && path[y].Fished.Ssb < WorldOf(r).Amount(riskLevel, true) ? 1.0 : 0).Average())];
            Same(below.Max(), procedure["measures"]["risk_max"]["mean"], $"risk_max of {name}");
            foreach (string measure in scores[0].Keys)
            {
                double[] values = [.. scores.Select(score => score[measure]).Where(double.IsFinite).DefaultIfEmpty(double.NaN)];
                Same(values.Average(), procedure["measures"][measure]["mean"], $"{measure} of {name}");
            }
        }
    }

    private static AssessedOrigin OriginOf(GeneratedStudy study, StudyRun run) =>
        run.Work.Select(work => work.Unit).OfType<ProjectionUnit>()
        .Where(unit => unit.Detail == Detail.Quantiles).Select(unit => (AssessedOrigin)unit.Origin)
        .First(origin => origin.Future.IsFull == study.Has("full"));

    private static void Same(double expected, JsonNode actual, string what)
    {
        if (!double.IsNaN(expected) || actual is not null) Expect.Close(expected, actual.Number(), Tolerance, absolute: 1e-9, what);
    }

    private static double[] SharesAbove(PlainYear[][] paths, double[] levels) =>
        [.. paths[0].Select((_, y) => paths.Select((path, r) => path[y].Ssb > levels[r] ? 1.0 : 0).Average())];

    private static void SameFans(
        PlainYear[][] paths, JsonNode results, string of, params (string Name, Func<PlainYear, double> Value)[] quantities)
    {
        foreach ((string name, Func<PlainYear, double> valueOf) in quantities)
        {
            for (int y = 0; y < paths[0].Length; y++)
            {
                double[] values = [.. paths.Select(path => valueOf(path[y]))];
                Same(values.Average(), results[name]["mean"][y], $"mean {name} of {of} in year {y}");
                Same(PlainSummary.Quantile(values, 0.05), results[name]["p05"][y], $"p05 of {name} of {of} in year {y}");
                Same(PlainSummary.Quantile(values, 0.5), results[name]["median"][y], $"median {name} of {of} in year {y}");
            }
        }
    }

    private void OfStatus()
    {
        JsonNode status = run.Json["status"];
        PlainLife life = fit.LifeOf(fit.CurrentYears);
        double sprAtMsy = life.PerRecruit(fit.CurrentF, fit.Own("fmsy", isTrue: false)).Ssb;
        foreach ((int y, int year) in fit.Past.Index().Where(pair => pair.Index % 7 == 1))
        {
            Same(fit.ReportedSsb(year) / fit.Own("ssb_msy", isTrue: false), status["kobe"]["ssb_over_ssb_msy"][y], "SSB / SSBmsy");
            bool isClosed = fit.MeanF([year]).Max() == 0 && sprAtMsy > 0;
            PlainPoints own = fit.PointsOf(fit.LifeOf(fit.CurrentYears, [year]), fit.MeanF([year]));
            Same(isClosed ? 0 : 1 / own.FAtSpr(sprAtMsy), status["kobe"]["f_over_fmsy"][y], "F / Fmsy");
        }

        double[] caught = fit.Catch(fit.Latest);
        JsonNode weighted = status["performance"].AsArray().Last(measure => (string)measure["measure"] == "catch_weighted_f");
        Same(caught.Select((weight, a) => weight * fit.F(a, fit.Latest)).Sum() / caught.Sum(), weighted["value"], "catch-weighted F");
    }

    /// <summary>Its SD is that of the innovations of its own years, the first of which has the long-run variance.</summary>
    private void OfFittedCurve()
    {
        int[] years = [.. fit.CurveYears.Except(study.Has("curve-method") ? [1999, 2002, 2003] : [])];
        (double[] d, double rho) = ([.. years.Select(fit.Residual)], fit.Autocorrelation);
        Assert.Equal(study.Has("curve-autocorrelation"), rho != 0);
        double variance = d.Select((now, t) => t == 0 ? (1 - rho * rho) * now * now : Math.Pow(now - rho * d[t - 1], 2)).Average();
        Same(Math.Sqrt(variance), run.Json["stock_recruit"]["sd"], "the curve's SD");
    }

    private void OfStochasticMsy(JsonNode reported)
    {
        int settled = fit.Stock.Years.Last + 1 + 200;
        var kept = new List<PlainYear>();
        var origin = run.Work.Select(work => work.Unit).OfType<ProjectionUnit>().Where(unit => unit.Kept.First == settled)
            .Select(unit => (AssessedOrigin)unit.Origin)
            .FirstOrDefault(own => own.Future.Biology == (run.Result.Scenario.Advice.Projection?.Future.Biology ?? default));
        var longRun = new PlainWorld(study, run, origin.Centre) { IsLongRun = true, Given = new(origin.Central) };
        foreach (int? replicate in Replicates("reference_points.stochastic_msy"))
        {
            for (var future = new PlainFuture(longRun, replicate); future.Year < settled + 100;)
            {
                PlainYear year = future.Fish(future.Year > fit.Stock.Years.Last ? reported["fmsy"].Number() : 1);
                if (future.Year >= settled) kept.Add(year);
                future.End(year);
            }
        }

        Same(kept.Average(year => year.Catch), reported["msy"], "stochastic MSY");
        Same(kept.Average(year => year.Ssb), reported["ssb_msy"], "stochastic SSBmsy");
    }

    private void OfLargestCatch(JsonNode largest, int?[] replicates)
    {
        double found = largest["catch"].Number();
        Same(Risk(found), largest["risk"], "the largest catch's risk");
        Assert.True(Risk(found) <= 0.2 && (found == 0 || Risk(found + Math.Pow(10, Math.Floor(Math.Log10(found)) - 3)) > 0.2));

        double Risk(double weight)
        {
            PlainYear[][] paths =
                [
                    .. replicates.Select(
                        r => Path(r, f => f.Year < PlainPolicy.FirstYear(study) ? PlainPolicy.BeforePolicy(study, f)
                        : study.Has("fleet-shares") ? f.TakeEach([0.3 * weight, 0.7 * weight])
                        : f.Take(weight))),
                ];
            double[] above =
                SharesAbove(paths, [.. replicates.Select(r => WorldOf(r).Amount(study.Text("projection.largest_catch.level"), false))]);
            return 1 - study.Years("projection.largest_catch.years", Years[^1]).Min(year => above[year - Years[0]]);
        }
    }

    private int?[] Replicates(string key) =>
        study.Number(key) is > 0 and var count ? [.. Enumerable.Range(0, (int)count).Cast<int?>()] : [null];

    /// <summary>The product draws the starting states and parameters. All that follows from them is stated here.</summary>
    private PlainWorld WorldOf(int? replicate)
    {
        if (replicate is not { } r || (study.Text("projection.starting_states") is null && !study.Has("full"))) return fit;
        if (worlds.TryGetValue(r, out PlainWorld known)) return known;
        AssessedOrigin origin = OriginOf(study, run);
        long seed = run.Result.Scenario.Seed;
        World world = origin.Worlds(seed, [], withHistory: true, CancellationToken.None)(r);
        return worlds[r] = new PlainWorld(study, run, world.Truth, fit)
        {
            Given = new(world.Outlook),
            DrawnCurve = study.Has("full") ? new StartDraws(origin, seed, withHistory: false, CancellationToken.None).Curve(r) : null,
        };
    }

    private PlainYear[] Path(int? replicate, Func<PlainFuture, PlainYear> fish)
    {
        var future = new PlainFuture(WorldOf(replicate), replicate);
        var path = new List<PlainYear>();
        for (; path.Count < Years.Length; future.End(path[^1])) path.Add(fish(future));
        return [.. path];
    }

    private double MeanF(PlainYear year) =>
        (fit.Stock.MeanFAges ?? fit.Stock.Ages).Values().Average(age => year.F[age - fit.Stock.Ages.First]);

    /// <param name="assessed">The catches that a real assessment advised, by year; null for perfect knowledge.</param>
    private Managed[] LoopOf(int? replicate, string key, double[] assessed)
    {
        PlainWorld world = WorldOf(replicate);
        var policy = new PlainPolicy(world, key, isTrue: true);
        double sd = study.Number("closed_loop.implementation_sd") ?? 0;
        var years = new List<Managed>();
        Path(replicate, future =>
        {
            double most = (study.Number("closed_loop.max_f") ?? 5) / future.CurrentF.Max();
            bool isGoverned = future.Year >= PlainPolicy.FirstYear(study);
            PlainYear intended = assessed is null || !isGoverned ? policy.Fish(future) : null;
            double advice = intended?.Catch ?? assessed[future.Year - Years[0]];
            double least = (1 - 1e-9 - (study.Number($"{key}.max_change") ?? 1)) * (years.LastOrDefault()?.Advice ?? 0);

            // An assessment's advice falls by more than its cap only where its forecast has no more to give.
            bool wasCut = intended?.IsShort ?? (future.Year > PlainPolicy.FirstYear(study) && advice > 0 && advice < least);
            double error = replicate is not { } r || !isGoverned
                ? 0
                : sd * new RandomStream(run.Result.Scenario.Seed, "implementation", r).Branch(future.Year).NextNormal() - sd * sd / 2;
            error += isGoverned ? Math.Log(study.Number("closed_loop.implementation_bias") ?? 1) : 0;
            if (isGoverned && study.Text($"{key}.shares") is not null)
            {
                double total = advice * Math.Exp(error);
                PlainYear shared = future.TakeEach([0.4 * total, 0.6 * total], study.Number("closed_loop.max_f") ?? 5);
                bool fellShort = wasCut || shared.ByFleet[0] < 0.4 * total * (1 - 1e-7) || shared.ByFleet[1] < 0.6 * total * (1 - 1e-7);
                years.Add(new Managed(isGoverned, advice, shared with { Multiple = MeanF(shared) / MeanF(future.Fish(1)) }, fellShort));
                return shared;
            }

            bool isAsIntended = error == 0 && intended is not null;
            PlainYear wanted = isAsIntended ? intended : future.Take(advice * Math.Exp(error));
            bool isBeyond = wanted.Multiple > most || (!isAsIntended && advice * Math.Exp(error) > future.Fish(most).Catch);
            years.Add(new Managed(isGoverned, advice, isBeyond ? future.Fish(most) : wanted, isBeyond || wasCut));
            return years[^1].Fished;
        });
        return [.. years];
    }

    private static Dictionary<string, double> Scores(Managed[] path, PlainWorld world, string riskLevel)
    {
        Managed[] years = [.. path.Where(year => year.IsGoverned)];
        double[] catches = [.. years.Select(year => year.Fished.Catch)];
        (double level, double fMsy, double ssbMsy) = (world.Amount(riskLevel, true), world.Own("fmsy", true), world.Own("ssb_msy", true));
        return new()
        {
            ["risk"] = Share(year => year.Fished.Ssb < level),
            ["risk_ever"] = years.Any(year => year.Fished.Ssb < level) ? 1 : 0,
            ["years_to_recovery"] = years.TakeWhile(year => year.Fished.Ssb < level).Count(),
            ["recovered"] = years.Any(year => year.Fished.Ssb >= level) ? 1 : 0,
            ["mean_catch"] = catches.Average(),
            ["mean_ssb"] = years.Average(year => year.Fished.Ssb),
            ["catch_variability"] = catches is [var first, _, ..] && catches[1..].Sum() == 0
                ? Math.Sign(first)
                : catches[1..].Select((now, y) => Math.Abs(now - catches[y])).Sum() / catches[1..].Sum(),
            ["years_closed"] = Share(year => year.Advice == 0),
            ["catch_not_taken"] = Share(year => year.StoppedShort),
            ["kobe_green"] = Quadrant(overfished: false, overfishing: false),
            ["kobe_yellow"] = Quadrant(overfished: true, overfishing: false),
            ["kobe_orange"] = Quadrant(overfished: false, overfishing: true),
            ["kobe_red"] = Quadrant(overfished: true, overfishing: true),
        };

        double Share(Func<Managed, bool> holds) => years.Average(year => holds(year) ? 1.0 : 0);

        double Quadrant(bool overfished, bool overfishing) => double.IsNaN(fMsy)
            ? double.NaN
            : Share(year => (year.Fished.Ssb < (1 - 1e-7) * ssbMsy, year.Fished.Multiple > fMsy) == (overfished, overfishing));
    }

    private sealed record Managed(bool IsGoverned, double Advice, PlainYear Fished, bool StoppedShort);
}
