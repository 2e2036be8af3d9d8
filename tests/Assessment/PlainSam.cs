using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Stocks;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace ChubMackerel.Tests.Assessment;

/// <summary>
/// A second statement of the SAM's joint density, in plain loops and dense matrices. It shares no equation with the product.
/// </summary>
internal static class PlainSam
{
    public static double JointDensity(Stock stock, SamSettings model, Func<Parameter, double> theta, double[] u)
    {
        int ages = stock.Ages.Count, states = model.FStates?.Max() + 1 ?? ages - 1, size = u.Length / stock.Years.Count;
        double sum = 0;
        for (int y = 0; y < stock.Years.Count; y++)
        {
            for (int a = 0; a < ages && y > 0; a++)
            {
                sum += Lognormal(
                    N(a, y),
                    a == 0 ? Recruits(y) : Alive(a - 1, y - 1) + (a == ages - 1 && stock.HasPlusGroup ? Alive(a, y - 1) : 0),
                    Sd(ParameterKind.NSd, model.NSd, a));
            }

            if (y > 0 && !model.FBreakYears.Contains(stock.Years.First + y)) sum += Walk(y);
            var missing = new Queue<double>(u[(y * size + ages + states)..((y + 1) * size)]);
            sum += Fleet([.. Enumerable.Range(0, ages).Select(a => Catch(a, y))], y, missing);
            for (int k = 0; k < stock.Indices.Length;)
            {
                int[] survey =
                    [.. Enumerable.Range(k, stock.Indices.Length - k).TakeWhile(i => i == k || stock.Indices[i].ContinuesSurvey)];
                sum += Fleet([.. survey.Select(i => Survey(stock.Indices[i], i, y))], y, missing);
                k += survey.Length;
            }

            Assert.Empty(missing);
        }

        return sum;

        double N(int a, int y) => Math.Exp(u[y * size + a]);

        int StateOf(int a) => model.FStates?[a] ?? Math.Min(a, states - 1);

        double F(int a, int y) => StateOf(a) < 0 ? 0 : Math.Exp(u[y * size + ages + StateOf(a)]);

        double Spawners(int a, int y) => N(a, y) * stock.Maturity[a, y]
            * Math.Exp(-F(a, y) * (stock.FBeforeSpawning?[a, y] ?? 0) - stock.NaturalMortality[a, y] * (stock.MBeforeSpawning?[a, y] ?? 0));

        double Alive(int a, int y) => N(a, y) * Math.Exp(-F(a, y) - stock.NaturalMortality[a, y]);

        double Sd(ParameterKind kind, Interval[] groups, int a) =>
            theta(new(kind, Array.FindIndex(groups, group => group.Contains(stock.Ages.First + a))));

        double Recruits(int y) =>
            Curve(y) * (
                model.RecruitmentAutocorrelation
                    && y > 1 ? Math.Pow(N(0, y - 1) / Curve(y - 1), theta(new(ParameterKind.RecruitmentAutocorrelation))) : 1);

        double Curve(int y)
        {
            if (model.Recruitment == null) return N(0, y - 1);
            int born = Math.Max(0, y - stock.Ages.First);
            double s = Enumerable.Range(0, ages).Sum(a => Spawners(a, born) * stock.Weight[a, born]),
            beta = theta(new(ParameterKind.Beta));
            return theta(new(ParameterKind.Alpha)) * s * (
                model.Recruitment == CurveShape.Ricker ? Math.Exp(-beta * s)
                : model.Recruitment == CurveShape.Shepherd ? 1 / (1 + Math.Pow(beta * s, theta(new(ParameterKind.OfCurve))))
                : 1 / (1 + beta * s));
        }

        double Walk(int y)
        {
            Parameter rho = new(model.SignedFCorrelation ? ParameterKind.SignedFCorrelation : ParameterKind.FCorrelation);
            int[] firstAges = [.. Enumerable.Range(0, states).Select(state => Enumerable.Range(0, ages).First(a => StateOf(a) == state))];
            return Multinormal(
                [.. firstAges.Select(a => Math.Log(F(a, y) / F(a, y - 1)))],
                [.. firstAges.Select(a => Sd(ParameterKind.FSd, model.FSd, a))],
                (i, j) => model.FCorrelation == FCorrelation.None ? 0
                    : Math.Pow(theta(rho), model.FCorrelation == FCorrelation.Ar1 ? j - i : 1));
        }

        Cell Catch(int a, int y)
        {
            (int age, double z) = (stock.Ages.First + a, F(a, y) + stock.NaturalMortality[a, y]);
            double median = N(a, y) * F(a, y) / z * (1 - Math.Exp(-z));
            foreach ((int i, ScaledCatch scaled) in model.ScaledCatches.Index())
            {
                bool isScaled = scaled.Years.Contains(stock.Years.First + y) && scaled.Ages.Contains(age);
                if (isScaled) median /= theta(new(ParameterKind.CatchScale, i));
            }

            int g = Array.FindIndex(model.CatchSd, group => group.Contains(age));
            bool isLinked = StateOf(a) >= 0 && model.LinkedCatchAges.Contains(model.CatchSd[g]);
            return new(
                stock.Catch.AtAge(a),
                median,
                () => isLinked
                    ? Linked(ParameterKind.CatchLinkScale, ParameterKind.CatchLinkPower, g, median)
                    : theta(new(ParameterKind.CatchSd, g)),
                model.CorrelatedCatchAges is { } among && age > among.First && age <= among.Last
                    ? theta(new(ParameterKind.CatchGap, a))
                    : double.PositiveInfinity,
                isLinked ? stock.Fleets[0].StatedYears : null);
        }

        Cell Survey(AbundanceIndex index, int k, int y)
        {
            int[] covered = [.. index.Ages.Values().Select(age => age - stock.Ages.First)];
            double FleetF(int a) => F(a, y) * (index.CatchShare?[a, y] ?? 1);
            double x = covered.Sum(a => (index.Measures == IndexMeasure.Numbers ? 1 : (index.Weight ?? stock.Weight)[a, y])
                * (index.Measures == IndexMeasure.Vulnerable ? FleetF(a) / covered.Max(FleetF) : 1)
                * (index.Measures == IndexMeasure.Ssb ? Spawners(a, y) : N(a, y) * Math.Pow(Alive(a, y) / N(a, y), index.Timing)));
            double median = theta(new(ParameterKind.Q, k)) * Math.Pow(x, theta(new(ParameterKind.Power, k)));
            return new(
                index.Values,
                median,
                () => index.HasVarianceLink
                    ? Linked(ParameterKind.IndexLinkScale, ParameterKind.IndexLinkPower, index.SdGroup, median)
                    : Math.Sqrt(
                        Math.Pow(theta(new(ParameterKind.IndexSd, index.SdGroup)), 2) + Math.Log(1 + Math.Pow(index.Cv?[y] ?? 0, 2))),
                index.IsCorrelated ? theta(new(ParameterKind.IndexGap, k)) : double.PositiveInfinity,
                index.HasVarianceLink ? index.StatedYears : null);
        }

        double Linked(ParameterKind scale, ParameterKind power, int group, double median) =>
            Math.Sqrt(Math.Log(1 + theta(new(scale, group)) * Math.Pow(median, theta(new(power, group)) - 1)));

        // The covariance's submatrix of the ages that have a value, or a state in place of one.
        double Fleet(Cell[] cells, int y, Queue<double> missing)
        {
            (double unused, double[] errors) = (0, [.. cells.Select(cell => Math.Log(cell.Values[y] / cell.Median))]);
            foreach ((int i, Cell cell) in cells.Index())
            {
                bool IsGap(int year) => cell.LinkedYears?.Contains(stock.Years.First + year) == true && double.IsNaN(cell.Values[year]);
                if (IsGap(y)) errors[i] = missing.Dequeue();
                else if (Enumerable.Range(0, stock.Years.Count).Any(IsGap)) unused -= Normal.PDFLn(0, 1, missing.Dequeue());
            }

            int[] seen = [.. Enumerable.Range(0, cells.Length).Where(i => !double.IsNaN(errors[i]))];
            return unused + (seen.Length == 0 ? 0 : Multinormal(
                [.. seen.Select(i => errors[i])],
                [.. seen.Select(i => cells[i].Sd())],
                (i, j) => Math.Pow(0.5, cells[(seen[i] + 1)..(seen[j] + 1)].Sum(cell => cell.Gap))));
        }
    }

    /// <param name="correlation">Of an element and a later one.</param>
    private static double Multinormal(double[] x, double[] sd, Func<int, int, double> correlation)
    {
        if (x.Length == 1) return -Normal.PDFLn(0, sd[0], x[0]);
        var covariance = Matrix<double>.Build
            .Dense(x.Length, x.Length, (i, j) => (i == j ? 1 : correlation(Math.Min(i, j), Math.Max(i, j))) * (sd[i] * sd[j])).Cholesky();
        Vector<double> vector = Vector<double>.Build.Dense(x);
        return 0.5 * (x.Length * Math.Log(2 * Math.PI) + covariance.DeterminantLn + vector * covariance.Solve(vector));
    }

    /// <summary>The density of the logarithm, with no Jacobian.</summary>
    private static double Lognormal(double value, double median, double sd) => -Normal.PDFLn(Math.Log(median), sd, Math.Log(value));

    private sealed record Cell(double[] Values, double Median, Func<double> Sd, double Gap, Interval? LinkedYears);
}
