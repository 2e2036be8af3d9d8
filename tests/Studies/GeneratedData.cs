using MathNet.Numerics.Distributions;

namespace ChubMackerel.Tests.Studies;

/// <summary>
/// A made-up stock of six ages, as plain tables and as Lowestoft files. Its catches are of 1991-2020 and its indices run a year longer.
/// F rises and falls, and weight and maturity fall with abundance, so that every option has something to work on.
/// </summary>
internal sealed class GeneratedData
{
    public const int FirstYear = 1991, LastCatchYear = 2020;

    private const int Ages = 6, Years = 31, CatchYears = 30;

    private readonly GeneratedStudy study;
    private readonly Random random;
    private readonly double[,] n = new double[Ages, Years], f = new double[Ages, Years], m = new double[Ages, Years];
    private readonly double[,] weight = new double[Ages, Years], maturity = new double[Ages, Years];
    private readonly int firstAge;

    /// <summary>The stock is as the study's options say, so that its model fits without a parameter at a boundary.</summary>
    public GeneratedData(GeneratedStudy study, int seed)
    {
        (this.study, random, firstAge) = (study, new Random(seed), study.FirstAge);
        double[] selectivity = [0.15, 0.5, 0.8, 1, 1, 1], walks = new double[Ages];
        (double deviation, double condition) = (0, 0);
        for (int y = 0; y < Years; y++)
        {
            for (int a = 1; a < Ages; a++)
            {
                bool isPlus = a == Ages - 1 && !study.Has("no-plus-group");
                n[a, y] =
                    y == 0 ? 1000 * Math.Exp(-0.45 * a) : (Survivors(a - 1, y - 1) + (isPlus ? Survivors(a, y - 1) : 0)) * Noise(0.15);
            }

            double crowding = Math.Log(Enumerable.Range(1, Ages - 1).Sum(a => n[a, y]) / 1200);
            condition = 0.7 * condition + Math.Log(Noise(0.04));
            for (int a = 0; a < Ages; a++)
            {
                walks[a] = a > (study.Has("f-states") ? 3 : 4) ? walks[a - 1] : 0.8 * walks[a] + Math.Log(Noise(0.15));
                f[a, y] = selectivity[a] * Math.Exp(walks[a]) * (0.2 + 0.6 * Math.Exp(-Math.Pow((y - 13) / 7.0, 2)) + 0.004 * y);
                if (FirstYear + y == study.Number("data.closed_years")) f[a, y] = 0;
                m[a, y] = 0.3 + 0.03 * Math.Sin(y / 3.0);
                weight[a, y] = 2.5 * Math.Pow(1 - Math.Exp(-0.45 * (a + 1)), 3) * Math.Exp(condition - 0.15 * crowding);
                maturity[a, y] = a > 3 ? 1 : 1 / (1 + Math.Exp(-1.6 * (a - 1.8) + 0.3 * crowding - 2 * condition));
            }

            double ssb = Ssb(Math.Max(0, y - firstAge));
            deviation = 0.3 * deviation + Math.Log(Noise(0.25));
            n[0, y] = 2.6 * ssb / (1 + ssb / 600) * Math.Exp(deviation);
        }
    }

    /// <summary>The environmental series, in any year.</summary>
    public static double Temperature(int year) => Math.Round(Math.Sin(year * 1.3) + 0.2, 3);

    public void Write(string folder)
    {
        bool withOlderAge = study.Has("folded");
        double[] sampling = Series(_ => Noise(study.Has("catch-correlated") ? 0.15 : 0));
        double[] weather = Series(_ => Noise(study.Has("survey-errors") ? 0.15 : 0));
        Directory.CreateDirectory(Path.Join(folder, "lowestoft"));
        double[][] catches = ByAge(CatchYears, (a, y) => Caught(a, y) * Noise(0.18) * (a is 1 or 2 ? sampling[y] : 1));
        double[][] trawl = [.. ByAge(Years, (a, y) => 0.1 * n[a, y] * Noise(0.15) * weather[y]).Skip(1).Take(3)];
        double[] egg = Series(y => Ssb(y) * Noise(0.2));
        Catch("catch", ByAge(CatchYears, (a, y) =>
            IsAbsent(a, y) ? double.NaN : catches[a][y] + (IsAbsent(a + 1, y) ? catches[a + 1][y] : 0)));
        Table("weight", ByAge(CatchYears, (a, y) => IsAbsent(a, y) ? double.NaN : weight[a, y] * Measuring("biology")));
        Table("numbers", ByAge(CatchYears, (a, y) => n[a, y]));
        Table("f", ByAge(CatchYears, (a, y) => f[a, y]));
        Table(
            "maturity",
            ByAge(CatchYears, (a, y) => maturity[a, y] / (maturity[a, y] + (1 - maturity[a, y]) * Math.Pow(Measuring("biology"), 4))));
        Table("catch-weight", ByAge(Years, (a, y) => CatchWeight(a, y) * Measuring("modelled-catch-weight")));
        Table("mortality", ByAge(Years, (a, y) => m[a, y] * Measuring("modelled-m")));
        Table("share", ByAge(Years, (a, _) => Share(a)));
        Rows("cv", [("egg", Series(y => 0.04 + 0.002 * y))]);
        Rows("extra", [("lapsed", Series(y => y > 18 ? double.NaN : Sum(a => n[a, y] * weight[a, y]) * Noise(0.2)))]);
        Rows(
            "indices",
            [
                ("egg", egg),
                ("young", Series(y => 0.01 * n[0, y] * Noise(0.25))),
                ("acoustic", Series(y => 0.5 * Sum(a => n[a, y] * weight[a, y]) * Noise(0.15))),
                ("fleet", Series(y => Sum(a => n[a, y] * CatchWeight(a, y) * f[a, y] * Share(a)) / (f[2, y] * Share(2)) * Noise(0.2))),
                .. trawl.Select((row, i) => ($"trawl:{firstAge + 1 + i}", row)),
                ("effort", OfFishery(y => Sum(a => f[a, y]) * Noise(0.15))),
                ("yield",
                    OfFishery(y => Sum(a => Caught(a, y) * (study.Has("catch-weight") ? CatchWeight(a, y) : weight[a, y])) * Noise(0.08))),
            ]);
        Table("landed-weight", ByAge(Years, (a, y) => 1.4 * weight[a, y]));
        Table("weights", ByAge(CatchYears, (a, y) => y % 7 == 3 ? double.NaN : 1 + 0.5 * Math.Sin(a + y)));
        Rows("variances", [("acoustic", Series(y => y < 10 ? 0.01 + 0.002 * y : double.NaN))]);
        Rows(
            "correlations",
            [
                .. from a in Enumerable.Range(firstAge, Ages)
                   from b in Enumerable.Range(firstAge, a - firstAge)
                   select ($"{a}:{b}", Series(y => y % 2 == 0 ? Math.Pow(0.3, a - b) : double.NaN)),
            ]);
        File.WriteAllLines(Path.Join(folder, "tags.csv"), Tags().Prepend("ReleaseY,RecaptureY,Yearclass,Nscan,R,r,Type"));
        if (study.Has("fleets"))
        {
            // With a sum, the first years are in the total alone, and the next are in the sum.
            int apart = study.Has("fleet-sum") ? 6 : 0;
            double[][] effort = ByAge(Years, (a, y) => Math.Exp(0.25 * Math.Sin(y / 2.0) + 0.2 * Math.Sin(y / 1.5 + 2 * Math.Min(a, 3))));
            double[] ofNorth = Series(_ => Noise(study.Has("fleet-model") ? 0.15 : 0));
            Catch("north", ByAge(
                CatchYears, (a, y) => y < apart ? double.NaN : Caught(a, y) * North(a, y) * Noise(0.2) * (a is 1 or 2 ? ofNorth[y] : 1)));
            Catch("south", ByAge(CatchYears, (a, y) => y < apart ? double.NaN : Caught(a, y) * (1 - North(a, y)) * Noise(0.2)));
            Catch("both", ByAge(CatchYears, (a, y) => y is >= 3 and < 6 ? catches[a][y] : double.NaN));
            Table("north-weight", ByAge(Years, (a, y) => 0.8 * weight[a, y]));

            double North(int a, int y) => 0.6 * Share(a) * effort[a][y];
        }

        File.WriteAllText(
            Path.Join(folder, "sea.csv"),
            $"series,{string.Join(',', Enumerable.Range(1960, 90))}\n"
                + $"sst,{string.Join(',', Enumerable.Range(1960, 90).Select(Temperature))}\nwind{new string(',', 90)}1\n");

        Lowestoft("cn", catches);
        Lowestoft("cw", ByAge(CatchYears, CatchWeight));
        Lowestoft("sw", ByAge(Years, (a, y) => weight[a, y]));
        Lowestoft("mo", ByAge(Years, (a, y) => maturity[a, y]));
        Lowestoft("nm", ByAge(Years, (a, y) => m[a, y]));
        string span = $"{FirstYear} {FirstYear + Years - 1}";
        File.WriteAllText(
            Path.Join(folder, "lowestoft", "survey.dat"),
            $"Surveys\n102\ntrawl\n{span}\n1 1 0 0.1\n{firstAge + 1} {firstAge + 3}\n{Block([Series(_ => 1), .. trawl])}"
                + $"egg\n{span}\n1 1 0 0\n-1 -1\n{Block([Series(_ => 1), egg])}");
        File.WriteAllText(Path.Join(folder, "lowestoft", "model.cfg"), Config());

        void Catch(string name, double[][] rows) => Table(name, withOlderAge ? [.. rows[..^1], [.. rows[^1].Select(c => c / 2)]] : rows);

        void Table(string name, double[][] rows) =>
            Rows(name, [.. (withOlderAge ? rows.Append(rows[^1]) : rows).Select((row, a) => ($"{firstAge + a}", row))]);

        void Rows(string name, (string Label, double[] Values)[] rows) => File.WriteAllLines(
            Path.Join(folder, $"{name}.csv"),
            rows.Select(row => $"{row.Label},{string.Join(',', row.Values.Select(x => double.IsNaN(x) ? "" : $"{x:G7}"))}")
                .Prepend($"row,{string.Join(',', Enumerable.Range(FirstYear, rows[0].Values.Length))}"));

        void Lowestoft(string name, double[][] rows) => File.WriteAllText(
            Path.Join(folder, "lowestoft", $"{name}.dat"),
            $"{name}\n1 1\n{FirstYear} {FirstYear + rows[0].Length - 1}\n{firstAge} {firstAge + Ages - 1}\n1\n{Block(rows)}");
    }

    private static string Block(double[][] columns) =>
        string.Concat(columns[0].Select((_, y) => string.Join(' ', columns.Select(column => $"{column[y]:G7}")) + "\n"));

    private static double Share(int age) => new[] { 0.1, 0.3, 0.9, 0.3, 0.2, 0.1 }[age];

    private static double Sum(Func<int, double> atAge) => Enumerable.Range(0, Ages).Sum(atAge);

    private static double[] Series(Func<int, double> inYear) => [.. Enumerable.Range(0, Years).Select(inYear)];

    private static double[][] ByAge(int years, Func<int, int, double> valueAt) =>
        [.. Enumerable.Range(0, Ages).Select(a => Enumerable.Range(0, years).Select(y => valueAt(a, y)).ToArray())];

    private string Config()
    {
        const string none = "-1 -1 -1 -1 -1 -1\n";
        return $"$minAge\n{firstAge}\n$maxAge\n{firstAge + Ages - 1}\n$maxAgePlusGroup\n1 0 0\n$keyLogFsta\n0 1 2 3 4 4\n{none}{none}"
            + $"$corFlag\n2\n$keyLogFpar\n{none}-1 0 1 2 -1 -1\n3 -1 -1 -1 -1 -1\n$keyVarF\n0 0 0 0 0 0\n{none}{none}"
            + "$keyVarLogN\n0 1 1 1 1 1\n$keyVarObs\n0 0 0 0 0 0\n-1 1 1 1 -1 -1\n2 -1 -1 -1 -1 -1\n$stockRecruitmentModelCode\n0\n"
            + $"$fbarRange\n{firstAge + 1} {firstAge + 3}\n$keyBiomassTreat\n-1 -1 0\n";
    }

    private double Noise(double sd) => Math.Exp(Normal.Sample(random, 0, sd));

    private bool IsAbsent(int a, int y) => study.Has("rising-plus-group") && a == Ages - 1 && y < 3;

    private double Measuring(string option) => study.Has(option) ? Noise(0.05) : 1;

    private double[] OfFishery(Func<int, double> inYear) => Series(y => y < CatchYears && f[0, y] > 0 ? inYear(y) : double.NaN);

    /// <summary>Half the tags survive, and numbers are in thousands.</summary>
    private IEnumerable<string> Tags() =>
        from y in Enumerable.Range(10, 18)
        from a in Enumerable.Range(1, 2)
        let found = NegativeBinomial.Sample(random, 0.5 * 2000 * 3000 / (1000 * n[a, y]), p: 0.5)
        select $"{FirstYear + y},{FirstYear + y + a},{FirstYear + y - a - firstAge},3000,2000,{found},1";

    private double Survivors(int a, int y) => n[a, y] * Math.Exp(-f[a, y] - m[a, y]);

    private double Caught(int a, int y) => f[a, y] / (f[a, y] + m[a, y]) * (n[a, y] - Survivors(a, y));

    private double CatchWeight(int a, int y) => weight[a, y] * (1.3 - 0.05 * a);

    private double Ssb(int y) => Sum(a => n[a, y] * weight[a, y] * maturity[a, y]);
}
