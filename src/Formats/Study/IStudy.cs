using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Text;

namespace ChubMackerel.Formats.Study;

/// <summary>Scenarios that can be sent to silos.</summary>
internal interface IStudy
{
    string Name { get; }

    int ScenarioCount { get; }

    /// <summary>The files that they were read from. Studies with the same files and name are taken to be the same.</summary>
    InputCopy[] Copies();

    IEnumerable<Scenario> Scenarios();
}
