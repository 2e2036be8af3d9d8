using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Studies;

/// <summary>
/// The keys of a <c>[fleet.NAME]</c>. Each but the first few has the value of its namesake in data or model unless it is given.
/// </summary>
internal static class FleetKeys
{
    public static readonly StudyKey Section =
        new("fleet", Form.TableOf(Form.Off) | Form.Off, "The fleets, if there are several.") { Models = Models.Sam };

    public static readonly StudyKey Fleet =
        new("fleet.NAME", Form.Off, "A fleet with its own catch, F and errors.") { Models = Models.Sam };

    public static readonly StudyKey Catch = Own(DataKeys.Catch) with { Form = Form.Text };

    public static readonly StudyKey SumOf = new(
        "fleet.NAME.sum_of",
        Form.ListOf(Form.Text, Limits.Fleets),
        "The fleets whose catch its table holds together.",
        s => s.FleetNames.Zip(s.Stock.Fleets, (name, fleet) =>
            new NamedValue(name, fleet.IsSum ? Array.ConvertAll(fleet.SumOf, member => s.FleetNames[member]) : null)))
    { Models = Models.Sam };

    public static readonly StudyKey[] OfData =
        [Own(DataKeys.CatchWeight), Own(DataKeys.FBeforeSpawning), Own(DataKeys.CatchErrors), Own(DataKeys.LandedShare),
            Own(DataKeys.LandedWeight)];

    public static readonly StudyKey[] OfModel =
    [
        Own(ModelKeys.FStates, (fleet, s) => fleet.StateOfAge(s.Stock.Ages.Count)),
        Own(ModelKeys.FCorrelation, (fleet, _) => fleet.FCorrelation.Word()),
        Own(ModelKeys.FSd, (fleet, _) => fleet.FSd),
        Own(ModelKeys.CatchSd, (fleet, _) => fleet.CatchSd),
        Own(ModelKeys.CatchCorrelated, (fleet, _) => ModelKeys.CorrelationOf(fleet)),
        Own(ModelKeys.CatchVarianceLink, (fleet, _) => fleet.LinkedCatchAges),
        Own(ModelKeys.CatchLikelihood, (fleet, _) => ErrorKeys.LikelihoodOf(fleet.CatchForm)),
        Own(ModelKeys.CatchHeavyTails, (fleet, _) => fleet.CatchForm.HeavyShare),
    ];

    private static StudyKey Own(StudyKey shared, Func<FleetSettings, Scenario, object>? valueOf = null) => new(
        $"{Fleet.Path}.{shared.Name}",
        shared.Form,
        shared.Meaning,
        valueOf is null ? null : s =>
            s.FleetNames.Zip(((SamSettings)s.Model).Fleets(), (name, fleet) => new NamedValue(name, valueOf(fleet, s))))
    { Models = Models.Sam };
}
