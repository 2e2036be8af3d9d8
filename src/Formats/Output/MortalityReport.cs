using ChubMackerel.Assessment.Growth;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Formats.Output;

/// <summary>What <c>chub mortality</c> prints.</summary>
/// <param name="Ages">Those at which M is given; none if M at age is left out.</param>
/// <param name="LeftOut">What is left out, and the options that each needs.</param>
internal sealed record MortalityReport(MortalityTable Table, int[] Ages, (string Name, string[] Needs)[] LeftOut, string[] Warnings)
{
    public const int Format = 1;

    public double[] MidYearLengths => [.. Ages.Select(age => MortalityEstimators.MidYearLength(Table.Stock.Growth, age))];

    public void WriteJson(Stream stream) => JsonOutput.Write(stream, json =>
    {
        (Estimator Name, Mortality M)[] estimators = [.. Table.Estimators.Select(each => (each, Table[each]))];
        (AgeForm Name, Mortality[] M)[] byAge =
            [.. Enum.GetValues<AgeForm>().Select(form => (form, Ages.Select(age => Table[form, age]).ToArray()))];
        Mortality median = Table.Median;

        json.Number("format", Format);
        json.Text("length_unit", LengthUnit.Cm.Word());
        json.Object("inputs", () => Array.ForEach(Enum.GetValues<Trait>(), trait => json.Number(trait.Key(), Table.Stock[trait])));
        json.Object("other", () => Array.ForEach(Table.Others, other => json.Number(other.Name, other.M)));
        WriteValues(m => m.Value, MidYearLengths);
        if (Table.HasIntervals)
        {
            json.Object("lower", () => WriteValues(m => m.Lower));
            json.Object("upper", () => WriteValues(m => m.Upper));
        }

        json.Object("left_out", () => Array.ForEach(LeftOut, each => json.Texts(each.Name.Replace('-', '_'), each.Needs)));
        json.Texts("warnings", Warnings);

        void WriteValues(Func<Mortality, double> part, double[]? lengths = null)
        {
            json.Object("estimators", () => Array.ForEach(estimators, each => json.Number(each.Name.Key(), part(each.M))));
            json.Number("median", part(median));
            json.Object("by_age", () =>
            {
                json.Numbers("ages", [.. Ages.Select(age => (double)age)]);
                if (lengths is not null) json.Numbers("length", lengths);
                foreach ((AgeForm form, Mortality[] m) in byAge) json.Numbers(form.Key(), [.. m.Select(part)]);
            });
        }
    });
}
