using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Tests.Support;

internal static class Planning
{
    /// <summary>Takes a scenario to its result on this thread. A test may stand in for the computation of some units.</summary>
    public static ScenarioResult Finish(Scenario scenario, Func<WorkUnit, Outcome> instead = null)
    {
        var plan = new Plan([scenario]);
        while (!plan.IsFinished)
        {
            foreach ((string key, WorkUnit unit) in plan.TakeReady())
            {
                plan.Complete(key, instead?.Invoke(unit) ?? unit.Run(CancellationToken.None));
            }
        }

        return plan.Results[0];
    }
}
