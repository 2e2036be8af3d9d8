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
