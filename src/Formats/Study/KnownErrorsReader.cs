using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Tables;
using ChubMackerel.Formats.Text;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Study;

/// <summary>Reads the tables of what is known of a catch's errors, or of an index's.</summary>
/// <param name="labels">Of the rows of its series. That of a pair is two ages, as in 3:2.</param>
/// <param name="ages">Those of the series.</param>
/// <param name="isObserved">By series and year, counted from 0.</param>
internal sealed class KnownErrorsReader(InputFiles files, Interval years, string[] labels, Interval ages, Func<int, int, bool> isObserved)
{
    /// <summary>For each series; null if nothing is given.</summary>
    public KnownErrors[]? Read(TomlValue? key, TomlValue data)
    {
        Dictionary<string, KnownKind> kinds = Enum.GetValues<KnownKind>().ToDictionary(kind => kind.Key());
        Dictionary<KnownKind, TomlValue> given = (key?.Table ?? []).Where(entry => entry.Value.Content is not false).ToDictionary(
            entry => kinds.TryGetValue(entry.Key, out KnownKind kind) ? kind : throw entry.Value.Error(
                $"unknown key \"{Words.Shorten(entry.Key)}\" in {key!.Key}.", Words.Suggest(entry.Key, kinds.Keys)),
            entry => entry.Value);
        if (given.Count == 0) return null;
        if (given.Count > 1 && (given.Count > 2 || !given.ContainsKey(KnownKind.Correlations) || given.ContainsKey(KnownKind.Covariances)))
        {
            throw key!.Error(
                $"{key.Key} gives the variances or the correlations twice.",
                "Give covariances alone, or correlations with weights or variances.");
        }

        if (labels.Length > 1 && data.IfEnabled(DataKeys.MaxAge) is not null)
        {
            throw key!.Error(
                $"{key.Key} cannot go with data.max_age, since the errors of a sum of ages are not known.", "Fold the tables first.");
        }

        TomlValue? matrix = given.GetValueOrDefault(KnownKind.Covariances) ?? given.GetValueOrDefault(KnownKind.Correlations);
        TomlValue? diagonal = given.GetValueOrDefault(KnownKind.Weights) ?? given.GetValueOrDefault(KnownKind.Variances);
        if (matrix is not null && labels.Length == 1)
        {
            throw matrix.Error($"{matrix.Key} needs two ages or more.", "Give variances or weights.");
        }
        bool isCovariance = given.ContainsKey(KnownKind.Covariances);
        double[][][]? correlations = matrix is null ? null : Correlations(matrix, isCovariance);
        return
        [
            .. labels.Select((label, i) => new KnownErrors(
                isCovariance ? Weights(matrix!, Pair(i, i), i) : diagonal is null ? null : Weights(diagonal, label, i),
                AreVariances: isCovariance || given.ContainsKey(KnownKind.Variances),
                correlations?[i])),
        ];
    }

    private string Pair(int i, int j) => $"{ages.First + i}:{ages.First + j}";

    /// <summary>A series that is never observed needs no row. An age may be labelled as in the other tables, such as 6+.</summary>
    private int? RowOf(TomlValue path, bool isNeeded, params string[] spellings)
    {
        YearTable table = files.Table(path);
        int row = Array.FindIndex(
            table.Rows, one => spellings.Contains(one.Label) || spellings.Contains($"{Headings.AgeOf(one.Label)?.Age}"));
        return row >= 0 ? row
            : !isNeeded ? null
            : throw path.Error(
                $"{table.Path} has no row labelled \"{Words.Shorten(spellings[0])}\".", "Add it, with blanks where nothing is known.");
    }

    private bool IsEverObserved(int i) => Enumerable.Range(0, years.Count).Any(year => isObserved(i, year));

    private double[] Weights(TomlValue path, string label, int i)
    {
        int? row = RowOf(path, IsEverObserved(i), label);
        return [.. years.Values()
            .Select(year => row is null ? double.NaN : CellRule.ErrorWeight.Read(files.Table(path), row.Value, year, "in row"))];
    }

    private double[][][] Correlations(TomlValue path, bool isCovariance)
    {
        YearTable table = files.Table(path);
        Dictionary<(int, int), int?> rows = (
            from i in Enumerable.Range(0, labels.Length)
            from j in Enumerable.Range(0, isCovariance ? i + 1 : i)
            select ((i, j), RowOf(path, IsEverObserved(i) && IsEverObserved(j), Pair(i, j), Pair(j, i)))).ToDictionary();
        double[][][] correlations =
            new KnownMatrices(Entry, year => table.PlaceOf(0, years.First + year)).Correlations(labels.Length, years, isObserved);
        foreach (int year in Enumerable.Range(0, years.Count).Where(year => double.IsNaN(correlations[1][0][year])))
        {
            if (!rows.Keys.Any(
                pair => pair.Item1 != pair.Item2 && double.IsFinite(Entry(pair.Item1, pair.Item2, year)) && isObserved(pair.Item1, year)
                && isObserved(pair.Item2, year)))
            {
                continue;
            }

            throw new InputException(
                table.PlaceOf(0, years.First + year), $"the matrix of {years.First + year} is incomplete.",
                "Give every pair of the ages that were observed, or none.");
        }

        return correlations;

        double Entry(int i, int j, int year) =>
            !rows.TryGetValue((i, j), out int? row) ? 1 : row is null ? double.NaN : table.At(row.Value, years.First + year);
    }
}
