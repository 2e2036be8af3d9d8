using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Formats.Tables;
using ChubMackerel.Formats.Text;

namespace ChubMackerel.Formats.Ices;

/// <summary>What a folder knows of one fleet's errors: weights, and a matrix for each year. The package has no files for these.</summary>
internal sealed class ErrorFiles : IAccountable
{
    /// <summary>A correlation; a covariance, whose diagonal gives the weights; and one whose diagonal gives their reciprocals.</summary>
    private static readonly string[] MatrixStems = ["cor", "cov", "covweight"];

    private readonly Interval years, ages;
    private readonly LowestoftTable? weights;
    private readonly string? stem;
    private readonly IcesLine[] rows = [];
    private readonly double[][] numbers = [];

    /// <param name="number">The fleet's in model.cfg, from 0.</param>
    /// <param name="ages">The fleet's; -1 for an index of biomass.</param>
    private ErrorFiles(IcesFiles files, int number, Interval years, Interval ages)
    {
        (this.years, this.ages) = (years, ages);
        if (files.Has(IcesFiles.Numbered("weight", number)))
        {
            weights = new LowestoftTable(files.Open(IcesFiles.Numbered("weight", number)), isOfSurvey: true);
            CheckShape(weights.YearsPlace, weights.Years, weights.Ages);
        }

        foreach (string found in MatrixStems.Where(one => files.Has(IcesFiles.Numbered(one, number))))
        {
            TextFile file = files.Open(IcesFiles.Numbered(found, number));
            IcesLine[] lines = [.. IcesLine.AfterTitles(file).Where(line => line.Cells.Length > 0)];
            if (stem is not null || (weights is not null && found != "cor"))
            {
                throw new InputException(
                    new Place(file.Path), $"another file gives the errors of fleet {number + 1} too.", "Keep one of the two.");
            }

            if (lines.Length != 3 + years.Count * ages.Count)
            {
                throw new InputException(
                    new Place(file.Path),
                    $"the file has {Words.Count(Math.Max(0, lines.Length - 3), "row")} of data, but needs {years.Count * ages.Count}.",
                    $"After five lines of header, give a square matrix over ages {ages} for each of {years}.");
            }

            CheckShape(lines[0].Place, lines[0].Years(), lines[1].Range("age", -1, 999, "1 10"));
            (stem, rows) = (found, lines[3..]);
            numbers = IcesBlock.Read(rows, years: null, ages.Count, $"one for each of ages {ages}").Numbers;
        }
    }

    public bool HasWeights => weights is not null || stem is "cov" or "covweight";

    /// <summary>What fixVarToWeight should be, where the file's name says.</summary>
    public bool? MeansVariances => stem is "cov" or "covweight" ? stem == "cov" : null;

    /// <summary>Null if the folder has no such file.</summary>
    public static ErrorFiles? Of(IcesFiles files, int number, Interval years, Interval ages) =>
        MatrixStems.Append("weight").Any(stem => files.Has(IcesFiles.Numbered(stem, number))) ? new(files, number, years, ages) : null;

    /// <summary>For each of some ages, which may be more than the fleet's.</summary>
    public KnownErrors[] In(Interval series, Interval modelled, bool areVariances)
    {
        double[][][]? correlations =
            stem is null ? null : new KnownMatrices(Symmetric, year => RowOf(ages.First, modelled.First + year).Place)
            .Correlations(series.Count, modelled, (i, year) => ages.Contains(series.First + i) && years.Contains(modelled.First + year));
        return
        [
            .. series.Values().Select((age, i) =>
                new KnownErrors(
                    HasWeights ? [.. modelled.Values().Select(year => Weight(age, year))] : null, areVariances, correlations?[i])),
        ];

        double Symmetric(int i, int j, int y)
        {
            (int one, int other, int year) = (series.First + i, series.First + j, modelled.First + y);
            (double below, double above) = (Entry(one, other, year), Entry(other, one, year));
            return !(Math.Abs(below - above) > 1e-3 * Math.Sqrt(Entry(one, one, year) * Entry(other, other, year)))
                ? below + 0 * above
                : throw RowOf(one, year).Error($"the matrix of {year} is not symmetric at ages {other} and {one}.", "Correct it.");
        }
    }

    public IEnumerable<AccountEntry> Account() => weights?.Account() ?? [];

    private double Weight(int age, int year)
    {
        if (!ages.Contains(age) || !years.Contains(year)) return double.NaN;
        double given = CellRule.ErrorWeight.Check(
            weights?.At(age, year) ?? Entry(age, age, year), () =>
                ($"at age {age} in {year}", weights?.PlaceOf(age, year) ?? RowOf(age, year).Place));
        return stem == "covweight" ? 1 / given : given;
    }

    private int LineOf(int age, int year) => (year - years.First) * ages.Count + age - ages.First;

    private IcesLine RowOf(int age, int year) => rows[LineOf(age, year)];

    private double Entry(int age, int other, int year) => numbers[LineOf(age, year)][other - ages.First];

    private void CheckShape(Place header, Interval ownYears, Interval ownAges)
    {
        if ((ownYears, ownAges) == (years, ages)) return;
        throw new InputException(
            header,
            $"the file has ages {ownAges} in {ownYears}, but its fleet has ages {ages} in {years}.",
            "Check the number in its name: the catch fleets come first, from 1, and then the surveys.");
    }
}
