using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Formats.Tables;
using ChubMackerel.Formats.Text;

namespace ChubMackerel.Formats.Ices;

/// <summary>The model for a folder of Lowestoft files. This is the default one, and <see cref="ConfigReader"/> a model.cfg's.</summary>
internal class IcesModel(IcesFolder folder)
{
    /// <summary>From the youngest of any fleet to the oldest; likewise the years.</summary>
    public Interval Ages { get; } = Around([folder.CatchAges, .. folder.Surveys.Select(survey => survey.Ages).OfType<Interval>()]);

    public Interval Years { get; } = Around(
    [
        .. folder.Catches.Select(fleet => fleet.Catch.Years),
        .. folder.Surveys.Select(survey => survey.Years),
        folder.Tags?.ReleaseYears ?? folder.Fleets[0].Catch.Years,
    ]);

    public virtual bool HasPlusGroup => true;

    /// <summary>Whether tag.dat is part of the model, if the folder has one.</summary>
    public virtual bool HasTags => true;

    public virtual BiologyTable[] Modelled => [];

    protected IcesFolder Folder => folder;

    /// <summary>The ages that hold the middle half of an average year's catch in weight.</summary>
    public virtual Interval MeanFAges(Stock stock)
    {
        var shares = new double[Ages.Count];
        for (int year = 0; year < stock.Years.Count; year++)
        {
            double[] caught = [.. stock.ReportedWeight(year).Select(weight => weight > 0 ? weight : 0)];
            for (int age = 0; age < shares.Length && caught.Sum() > 0; age++) shares[age] += caught[age] / caught.Sum();
        }

        return new Interval(Reaching(0.25), Reaching(0.75));

        int Reaching(double share) => Ages.Values().First(age => shares[..(age - Ages.First + 1)].Sum() >= share * shares.Sum());
    }

    /// <summary>For each of some ages; null if the folder knows nothing of that fleet's errors.</summary>
    /// <param name="number">The fleet's in model.cfg, from 0.</param>
    public KnownErrors[]? KnownErrorsOf(int number, Interval ages, Interval years) =>
        folder.Errors[number]?.In(ages, years, WeightsAreVariances(number));

    /// <summary>Adds an index for each of a survey's ages. Call it for the surveys in order, before <see cref="Settings"/>.</summary>
    public void AddSurvey(int survey, Interval years, IndexList indices)
    {
        Survey own = folder.Surveys[survey];
        Interval ages = own.Ages ?? new(Ages.First, Ages.First);
        Interval[] groups = SdGroupsOf(survey, ages);
        KnownErrors[]? known = KnownErrorsOf(folder.Fleets.Length + survey, own.Ages ?? new(-1, -1), years);
        foreach (int age in ages.Values())
        {
            var index = new AbundanceIndex(
                own.Ages is null ? IndexMeasure.Ssb : IndexMeasure.Numbers,
                own.Ages is null ? Ages : new(age, age),
                [.. years.Values().Select(year => own.At(age - ages.First, year))],
                Power: 1,
                indices.SdGroup(own.Name, groups, age))
            {
                Timing = own.Ages is null ? 0 : own.Timing,
                ContinuesSurvey = age > ages.First,
                StatedYears = own.Years,
                Known = known?[age - ages.First],
            };
            indices.Add(own.Name, ages, age, Configure(index, survey, indices.Names.Count), own.Place);
        }
    }

    public virtual SamSettings Settings(Stock stock, List<string> notices)
    {
        if (folder.CatchAges.Last < Ages.Last)
        {
            throw new InputException(
                folder.Surveys.First(survey => survey.Ages?.Last == Ages.Last).Place,
                $"this survey reaches age {Ages.Last}, beyond the catch's plus group.",
                $"Sum its oldest ages into age {folder.CatchAges.Last}.");
        }

        notices.Add(
            "There is no model.config, so these defaults apply unless the study sets others: each age that is caught has its own F, but "
            + "the plus group has that of the age below; steps in F correlate as AR(1); recruitment is a random walk; mean F is of ages "
            + $"{stock.MeanFAges}; each age of a survey has its own q, but the last two share one; each fleet has one SD and independent "
            + "errors; an index without ages measures SSB.");
        SamSettings usual = SamSettings.Defaults(Ages);
        return usual.WithFleets(
            [.. stock.Fleets[..stock.FleetCount].Select(fleet => usual.Fleet(0) with { FStates = StatesOf(fleet) })]) with
        {
            SignedFCorrelation = true,
            Ties =
            [
                .. stock.Surveys().Where(survey => survey.Count > 1)
                    .Select(survey => new Tie(new(ParameterKind.Q, survey.Last), new(ParameterKind.Q, survey.Last - 1))),
            ],
        };
    }

    protected virtual bool WeightsAreVariances(int number) => folder.Errors[number]?.MeansVariances ?? false;

    protected virtual Interval[] SdGroupsOf(int survey, Interval ages) => [ages];

    /// <param name="k">The position that the index will have in the stock.</param>
    protected virtual AbundanceIndex Configure(AbundanceIndex index, int survey, int k) => index;

    /// <summary>A fleet fishes from the youngest age that it catches to the last of its file.</summary>
    private int[] StatesOf(Fleet fleet)
    {
        int youngest = Enumerable.Range(0, Ages.Count).FirstOrDefault(age => fleet.Positive.AtAge(age).Any(double.IsFinite));
        int oldest = (fleet.StatedAges ?? Ages).Last - Ages.First, lastState = Math.Max(0, Math.Min(oldest, Ages.Count - 2) - youngest);
        return [.. Enumerable.Range(0, Ages.Count)
            .Select(age => age < youngest || age > oldest ? SamSettings.Unfished : Math.Min(age - youngest, lastState))];
    }

    private static Interval Around(Interval[] ranges) => new(ranges.Min(range => range.First), ranges.Max(range => range.Last));
}
