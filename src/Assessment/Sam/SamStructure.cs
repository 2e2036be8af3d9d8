using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Assessment.Sam;

/// <summary>What shapes an index's equation.</summary>
internal readonly record struct IndexStructure(IndexMeasure Measures, Interval Ages, double Timing, bool HasCv, bool HasWeight, int Fleet);

/// <summary>What shapes a fleet's F.</summary>
/// <param name="StateOfAge">Which of its F states each age is fished at, if any.</param>
/// <param name="FirstState">How many F states belong to earlier fleets.</param>
/// <param name="SdOfState">Which SD group each state belongs to.</param>
/// <param name="WeighsAsStock">Whether its catch has no weights of its own.</param>
internal sealed record FleetStructure(
    int[] StateOfAge, int FirstState, int[] SdOfState, FCorrelation Correlation, bool CanBeIdle, bool WeighsAsStock, bool HasLandedWeight)
{
    public int States => SdOfState.Length;

    public bool HasRho => Correlation is FCorrelation.Ar1 or FCorrelation.Compound;

    public bool IsFished(int age) => StateOfAge[age] != SamSettings.Unfished;

    /// <summary>The lowest ρ that makes a correlation matrix of the F states.</summary>
    public double LowestRho() => Correlation == FCorrelation.Compound ? -0.9999 / (States - 1) : -Parameter.LargestCorrelation;
}

/// <summary>The most rows with more than one tag found that any release year has, of one kind of tag at one age.</summary>
internal readonly record struct TagStructure(int Kind, int Age, int Rows);

/// <summary>
/// All that shapes the model's equations, and nothing else: no data, no years, no fixed values. Fits with equal structures share
/// one compiled model.
/// </summary>
/// <param name="RecruitmentAge">The first age, and so the years from spawning to recruitment.</param>
/// <param name="NSdOfAge">Which SD group each age belongs to.</param>
/// <param name="Catches">Of each fleet, and then of each sum.</param>
/// <param name="Curve">Null where recruitment has a <see cref="Level"/>.</param>
internal sealed record SamStructure(
    int RecruitmentAge,
    int[] NSdOfAge,
    FleetStructure[] Fleets,
    SourceStructure[] Catches,
    SourceStructure[] Surveys,
    IndexStructure[] Indices,
    CurveShape? Curve,
    FieldStructure[] Fields)
{
    private Parameter[]? parameters;

    public required RecruitmentLevel Level { get; init; }

    public required int Periods { get; init; }

    public required bool RecruitmentAutocorrelation { get; init; }

    public required ProcessCentre RecruitmentCentre { get; init; }

    public required ProcessCentre SurvivalCentre { get; init; }

    public required bool InitialStates { get; init; }

    public required double HeavyF { get; init; }

    public required double[] HeavyN { get; init; }

    public required ParameterKind RhoKind { get; init; }

    public required bool HasPlusGroup { get; init; }

    public required bool SpawnsLate { get; init; }

    public required bool HasLandings { get; init; }

    /// <summary>Counted from 0.</summary>
    public required Interval MeanFAges { get; init; }

    /// <summary>The ages of each catch scale.</summary>
    public required Interval[] ScaledAges { get; init; }

    public required int ExtraSds { get; init; }

    public required int TagKinds { get; init; }

    public required TagStructure[] Tags { get; init; }

    public required Tie[] Ties { get; init; }

    /// <summary>Those of the <see cref="Fields"/> that are among the states. The others are read from their tables.</summary>
    public FieldStructure[] InStates { get; private init; } = Fields;

    public StateLayout Layout { get; private init; } = new(
        NSdOfAge.Length, Fleets.Sum(fleet => fleet.States), Catches.Concat(Surveys).Sum(source => source.MissingErrors), Fields.Length);

    public int Ages => NSdOfAge.Length;

    /// <summary>How many years of states follow the stock's last. They hold biology alone.</summary>
    public int YearsBeyond => InStates is [] ? 0 : InStates.Max(one => one.YearsBeyond);

    public static SamStructure Of(Stock stock, SamSettings settings)
    {
        int states = 0, missingErrors = 0;
        return new SamStructure(
            stock.Ages.First,
            stock.Ages.GroupOfEach(settings.NSd),
            [.. settings.Fleets().Select(FleetOf)],
            [.. stock.Fleets.Select((_, f) => Placed(SourceStructure.OfFleet(stock, settings, f)))],
            [.. stock.Surveys().Select(survey => Placed(SourceStructure.OfSurvey(stock, settings, survey)))],
            [.. stock.Indices.Select(
                i => new IndexStructure(i.Measures, i.Ages, i.Timing, i.Cv is not null, i.Weight is not null, i.Fleet ?? 0))],
            settings.Recruitment,
            [.. settings.Biology.Select(model => FieldStructure.Of(stock, model))])
        {
            Level = settings.Level,
            Periods = settings.RecruitmentPeriods.Length + 1,
            RecruitmentAutocorrelation = settings.RecruitmentAutocorrelation,
            RecruitmentCentre = settings.RecruitmentCentre,
            SurvivalCentre = settings.SurvivalCentre,
            InitialStates = settings.InitialStates,
            HeavyF = settings.HeavyF,
            HeavyN = settings.HeavyN,
            RhoKind = settings.SignedFCorrelation ? ParameterKind.SignedFCorrelation : ParameterKind.FCorrelation,
            HasPlusGroup = stock.HasPlusGroup,
            SpawnsLate = stock.SpawnsLate,
            HasLandings = stock.HasLandings,
            MeanFAges = stock.MeanFRows,
            ScaledAges = [.. settings.ScaledCatches.Select(scaled => scaled.Ages)],
            ExtraSds = settings.ExtraSds.Length,
            TagKinds = stock.Tags?.Kinds ?? 0,
            Tags = TagTerm.StructureOf(stock),
            Ties = settings.Ties,
        };

        FleetStructure FleetOf(FleetSettings own, int f)
        {
            int[] stateOfAge = own.StateOfAge(stock.Ages.Count), sdOfAge = stock.Ages.GroupOfEach(own.FSd);
            int count = stateOfAge.Max() + 1;
            return new(
                stateOfAge,
                FirstState: (states += count) - count,
                [.. Enumerable.Range(0, count).Select(state => sdOfAge[stateOfAge.IndexOf(state)])],
                count > 1 ? own.FCorrelation : FCorrelation.None,
                stock.Fleets[f].ZerosAreIdle,
                WeighsAsStock: (stock.Fleets[f].Weight ?? stock.CatchWeight) is null,
                HasLandedWeight: stock.Fleets[f].LandedWeight is not null);
        }

        SourceStructure Placed(SourceStructure source) =>
            source with { FirstMissingError = (missingErrors += source.MissingErrors) - source.MissingErrors };
    }

    /// <summary>Null for a curve that has no β.</summary>
    public static Parameter? BetaOf(CurveShape? curve) => curve?.Role switch
    {
        BetaRole.Rate => new(ParameterKind.Beta),
        BetaRole.Break => new(ParameterKind.Break),
        _ => null,
    };

    /// <summary>The same with only some of its biology among the states.</summary>
    public SamStructure WithStatesOf(Func<FieldStructure, bool> keeps) => Fields is [] ? this
        : this with { InStates = [.. Fields.Where(keeps)], Layout = Layout with { Tables = Fields.Count(keeps) } };

    /// <summary>
    /// Whether a table enters the density of anything but itself. If not, it is fitted apart, and does not widen the band.
    /// </summary>
    public bool Feeds(FieldStructure field)
    {
        bool weighsCatch = Indices.Any(index => index.Measures is >= IndexMeasure.Catch and not IndexMeasure.MeanF);
        return field.Table switch
        {
            BiologyTable.NaturalMortality => true,
            BiologyTable.CatchWeight => weighsCatch,
            BiologyTable.Maturity => Curve is not null || Indices.Any(index => index.Measures == IndexMeasure.Ssb),
            _ => Curve is not null || (weighsCatch && Fleets.Any(fleet => fleet.WeighsAsStock)) || Indices.Any(index =>
                index is { Measures: IndexMeasure.Biomass or IndexMeasure.Ssb or IndexMeasure.Vulnerable, HasWeight: false }),
        };
    }

    /// <summary>Which of a year's states is a fleet's log F at an age that it fishes.</summary>
    public int FStateAt(int fleet, int age) => Layout.OfF(Fleets[fleet].FirstState + Fleets[fleet].StateOfAge[age]);

    /// <summary>The model's parameters, fixed ones included, in the order of the search vector and of the results.</summary>
    public Parameter[] Parameters() => parameters ??= SamParameters.Of(this);
}
