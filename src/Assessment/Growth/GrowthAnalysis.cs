namespace ChubMackerel.Assessment.Growth;

/// <summary>The fits that give one curve for the whole stock.</summary>
internal enum GrowthKind
{
    Pooled,
    RandomEffects,
}

/// <summary>A sample of length at age, and its three fits. Each is made when it is first asked for, and kept.</summary>
internal sealed class GrowthAnalysis(Fish[] fish, LengthUnit unit)
{
    private GrowthOutcome? pooled, randomEffects;
    private GrowthOutcome[]? byYearClass;

    public LengthUnit Unit => unit;

    public FishGroup All { get; } = new(fish);

    /// <summary>From old to young; none if the sample does not give them.</summary>
    public YearClass[] YearClasses { get; } =
    [
        .. fish.Where(one => one.YearClass is not null).GroupBy(one => one.YearClass!.Value).OrderBy(group => group.Key)
            .Select(group => new YearClass(group.Key, new FishGroup([.. group]))),
    ];

    public bool AllowsRandomEffects => YearClasses.Length >= RandomEffectsFitter.FewestYearClasses;

    public GrowthOutcome Pooled => pooled ??= CurveFitter.Fit(All);

    /// <summary>A separate curve and σ for each year class.</summary>
    public GrowthOutcome[] ByYearClass => byYearClass ??= [.. YearClasses.Select(each => CurveFitter.Fit(each.Group))];

    /// <summary>The sums over the separate fits, or null unless they cover every fish, as a comparison by AIC needs.</summary>
    public (double Nll, int Parameters, double Aic)? ByYearClassTotal =>
        ByYearClass.Select(each => each.Fit).OfType<GrowthFit>().ToArray() is [_, ..] fits && fits.Length == YearClasses.Length
            ? (fits.Sum(fit => fit.Nll), fits.Sum(fit => fit.Parameters), fits.Sum(fit => fit.Aic))
            : null;

    public GrowthOutcome RandomEffects => randomEffects ??= AllowsRandomEffects
        ? RandomEffectsFitter.Fit([.. YearClasses.Select(each => each.Group)], Pooled, ByYearClass)
        : GrowthOutcome.Failed($"it needs {RandomEffectsFitter.FewestYearClasses} year classes, and the sample has {YearClasses.Length}");

    public GrowthOutcome this[GrowthKind kind] => kind == GrowthKind.Pooled ? Pooled : RandomEffects;
}

internal sealed record YearClass(int Year, FishGroup Group);
