using System.Net;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Grains;
using ChubMackerel.Grains.Abstractions;

namespace ChubMackerel.Tests.Grains;

public class SchedulingTests
{
    private static readonly SiloAddress Silo = SiloAddress.New(IPAddress.Loopback, 1, 1);
    private static readonly DateTimeOffset Noon = new(2030, 1, 1, 12, 0, 0, TimeSpan.Zero);

    [Fact]
    public void A_lease_lasts_while_it_is_renewed_and_its_late_result_still_counts()
    {
        var book = new LeaseBook([RandomStocks.Make(1).AsScenario()]);
        (Guid id, LeasedUnit[] units) = book.Lease(Silo, 5, Noon);

        book.Renew(id, Noon + Lease.Life);
        book.Reclaim(_ => false, Noon + 1.5 * Lease.Life);
        Assert.Equal(0, book.Ready);

        book.Reclaim(_ => false, Noon + 2.5 * Lease.Life);
        Assert.Equal(1, book.Ready);

        book.Complete(id, [new UnitResult(units[0].Key, Codec.Encode<Outcome>(new FitOutcome(null)), null, false, 0)]);
        Assert.Equal((0, true), (book.Ready, book.Plan.IsFinished));
    }

    [Fact]
    public void A_worker_can_hand_back_all_but_the_units_that_it_has_begun()
    {
        var book = new LeaseBook([.. Enumerable.Range(1, 3).Select(seed => RandomStocks.Make(seed).AsScenario())]);
        (Guid id, LeasedUnit[] units) = book.Lease(Silo, 3, Noon);

        book.Complete(id, [], underWay: units[1].Key);
        Assert.Equal([units[0].Key, units[2].Key], book.Lease(Silo, 3, Noon + Lease.Life).Units.Select(unit => unit.Key));

        book.Reclaim(_ => false, Noon + 1.5 * Lease.Life);
        Assert.Equal(units[1].Key, Assert.Single(book.Lease(Silo, 3, Noon).Units).Key);
    }

    [Theory]
    [InlineData(2, 2, null, "a b", "2 workers are on long computations.")]
    [InlineData(2, 0, null, "a", "Every worker is on a long unit of another study.")]
    [InlineData(0, 0, "No route.", "a b", "Silo a cannot work: No route.")]
    [InlineData(0, 0, null, "a", "Silo b is lost.")]
    [InlineData(0, 0, null, "", "Every silo that worked on this study is lost.")]
    [InlineData(0, 0, null, "a b", "Some units were leased and not handed back.")]
    public void A_study_that_stands_still_says_why(int busy, int busyHere, string trouble, string members, string reason)
    {
        var pace = new Pace(Noon);
        pace.Hear(new WorkerReport("a", new SiloLoad(2), null, Units: 1, Fits: 1, ComputeSeconds: 1), Noon);
        Assert.Equal([SiloState.Busy, SiloState.Idle, SiloState.Lost], [StateAt(1), StateAt(3), StateAt(6)]);
        Assert.Null(WhyStill(Noon.AddSeconds(4)));

        pace.Hear(new WorkerReport("a", new SiloLoad(2, busy, busyHere, Trouble: trouble), null, 0, 0, 0), Noon.AddSeconds(6));
        pace.Hear(new WorkerReport("b", new SiloLoad(2), null, 0, 0, 0), Noon.AddSeconds(6));

        Assert.StartsWith(reason, WhyStill(Noon.AddSeconds(7)));

        SiloState StateAt(int second) => pace.Silos(new HashSet<string> { "a" }, Noon.AddSeconds(second))[0].State;

        string WhyStill(DateTimeOffset now) => pace.WhyStill(pace.Silos(members.Split(' ').ToHashSet(), now), now);
    }

    [Fact]
    public void Throughput_counts_fits_within_units_and_covers_a_long_study_in_few_points()
    {
        var pace = new Pace(Noon);
        for (int second = 0; second <= 5000; second++)
        {
            int stored = second > 0 && second % 100 == 0 ? 300 : 0;
            var load = new SiloLoad(1, 1, 1, Fits: 3 * (second % 100));
            pace.Hear(new WorkerReport("a", load, null, stored / 300, stored, 0), Noon.AddSeconds(second));
        }

        Throughput[] points = pace.Throughput(TimeSpan.Zero);
        Assert.InRange(points.Length, 60, 120);
        Assert.InRange(points[0].At, Noon, Noon.AddSeconds(100));
        Assert.All(points, point => Assert.Equal(3, point.FitsPerSecond, 1e-12));
    }

    [Fact]
    public void A_unit_that_keeps_killing_silos_is_given_up_on()
    {
        var book = new LeaseBook([RandomStocks.Make(1).AsScenario()]);
        int leases = 0;
        for (; book.Lease(Silo, 1, Noon).Units.Length > 0; leases++) book.Reclaim(_ => true, Noon);

        Assert.Equal(LeaseBook.MostLosses, leases);
        Assert.Contains("was lost", book.Plan.Results[0].Failure);
    }

    [Fact]
    public void The_board_opens_parts_only_as_needed_revisits_quiet_ones_and_counts_each_once()
    {
        StoredStudy study =
            new StoredStudy(new StudyHeader("s", 30, "", ""), StudyState.Running, "x", 0, [], Totals.None, Noon, Noon, null).Afresh(3);
        var board = new PartBoard(study);
        var done = new PartProgress("", Guid.Empty, 9, IsFinished: true, 0, 10, new Totals(10, 0, [], []));

        Assert.Equal([0, 0, 1], [board.Assign(5, Noon), board.Assign(5, Noon), board.Assign(10, Noon)]);
        board.Hear(1, done, Noon);
        board.Hear(1, done, Noon);
        board.Hear(1, done with { Sequence = 1, IsFinished = false, Ready = 4 }, Noon);
        Assert.Equal([2, null, 0], [board.Assign(10, Noon), board.Assign(10, Noon), board.Assign(10, Noon.AddSeconds(5))]);

        var replayed = new PartBoard(Codec.Decode<StoredStudy>(Codec.Encode(board.ToStore())));
        Assert.Equal([0, 2], [replayed.Assign(10, Noon), replayed.Assign(10, Noon)]);
        replayed.Hear(0, done, Noon);
        replayed.Hear(2, done, Noon);
        Assert.Equal((true, 30), (replayed.IsFinished, replayed.Totals.ScenariosDone));
    }
}
