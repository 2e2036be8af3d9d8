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
        int ages = stock.Ages.Count, states = ages - 1;
        double sum = 0;
        for (int y = 0; y < stock.Years.Count; y++)
        {
            for (int a = 0; a < ages; a++)
            {
                double z = F(a, y) + stock.NaturalMortality[a, y];
                if (stock.Catch[a, y] > 0)
                {
                    sum += Lognormal(
                        stock.Catch[a, y], N(a, y) * F(a, y) / z * (1 - Math.Exp(-z)), Sd(ParameterKind.CatchSd, model.CatchSd, a));
                }

                if (y > 0)
                {
                    sum += Lognormal(
                        N(a, y),
                        a == 0 ? Recruits(y) : Alive(a - 1, y - 1) + (a == states ? Alive(a, y - 1) : 0),
                        Sd(ParameterKind.NSd, model.NSd, a));
                }
            }

            if (y > 0 && !model.FBreakYears.Contains(stock.Years.First + y)) sum += Walk(y);
            sum += stock.Indices.Select((index, k) => index.Values[y] > 0 ? Survey(index, k, y) : 0).Sum();
        }

        return sum;

        double N(int a, int y) => Math.Exp(u[y * (ages + states) + a]);

        double F(int a, int y) => Math.Exp(u[y * (ages + states) + ages + Math.Min(a, states - 1)]);

        double Alive(int a, int y) => N(a, y) * Math.Exp(-F(a, y) - stock.NaturalMortality[a, y]);

        double Sd(ParameterKind kind, Interval[] groups, int a) =>
            theta(new(kind, Array.FindIndex(groups, group => group.Contains(stock.Ages.First + a))));

        double Recruits(int y) =>
            Curve(y) * (
                model.RecruitmentAutocorrelation
                    && y > 1 ? Math.Pow(N(0, y - 1) / Curve(y - 1), theta(new(ParameterKind.RecruitmentAutocorrelation))) : 1);

        double Curve(int y)
        {
            if (model.Recruitment == RecruitmentModel.RandomWalk) return N(0, y - 1);
            int born = Math.Max(0, y - stock.Ages.First);
            double s = Enumerable.Range(0, ages).Sum(a => N(a, born) * stock.Weight[a, born] * stock.Maturity[a, born]),
            beta = theta(new(ParameterKind.Beta));
            return theta(new(ParameterKind.Alpha)) * s * (
                model.Recruitment == RecruitmentModel.Ricker ? Math.Exp(-beta * s) : 1 / (1 + beta * s));
        }

        double Walk(int y)
        {
            double Correlation(int gap) => gap == 0 ? 1
                : model.FCorrelation == FCorrelation.None ? 0
                : Math.Pow(theta(new(ParameterKind.FCorrelation)), model.FCorrelation == FCorrelation.Ar1 ? gap : 1);
            var covariance = Matrix<double>.Build
                .Dense(
                    states,
                    states,
                    (i, j) => Correlation(Math.Abs(i - j)) * (
                        Sd(ParameterKind.FSd, model.FSd, i) * Sd(ParameterKind.FSd, model.FSd, j))).Cholesky();
            Vector<double> step = Vector<double>.Build.Dense(states, a => Math.Log(F(a, y) / F(a, y - 1)));
            return 0.5 * (states * Math.Log(2 * Math.PI) + covariance.DeterminantLn + step * covariance.Solve(step));
        }

        double Survey(AbundanceIndex index, int k, int y)
        {
            int[] covered = [.. index.Ages.Values().Select(age => age - stock.Ages.First)];
            double FleetF(int a) => F(a, y) * (index.CatchShare?[a, y] ?? 1);
            double x = covered.Sum(a => N(a, y) * (index.Measures == IndexMeasure.Numbers ? 1 : (index.Weight ?? stock.Weight)[a, y])
                * (
                    index.Measures == IndexMeasure.Ssb ? stock.Maturity[a, y] : index.Measures == IndexMeasure.Vulnerable ? FleetF(a) / covered.Max(FleetF) : 1));
            double variance = Math.Pow(theta(new(ParameterKind.IndexSd, index.SdGroup)), 2) + Math.Log(1 + Math.Pow(index.Cv?[y] ?? 0, 2));
            return Lognormal(
                index.Values[y], theta(new(ParameterKind.Q, k)) * Math.Pow(x, theta(new(ParameterKind.Power, k))), Math.Sqrt(variance));
        }
    }

    /// <summary>The density of the logarithm, with no Jacobian.</summary>
    private static double Lognormal(double value, double median, double sd) => -Normal.PDFLn(Math.Log(median), sd, Math.Log(value));
}
