using System.Diagnostics;
using SimGrid.Grains.Contracts;

namespace SimGrid.Grains.Scheduling;

/// <summary>What the study grain knows of a scenario whose blocks it is handing out.</summary>
internal sealed class OpenScenario(int index, IScenarioGrain grain, Activity? span)
{
    private readonly Dictionary<int, double> _costs = [];

    public int Index => index;

    public IScenarioGrain Grain => grain;

    public Activity? Span => span;

    public int BlocksInFlight { get; set; }

    public bool NeedsScan { get; set; } = true;

    /// <summary>It has more to hand out, but perhaps not before one of its blocks has ended.</summary>
    public bool IsHeld { get; set; }

    /// <summary>Seconds for a fit of each method in this scenario, or where none has run here, in the study at large.</summary>
    public double[] CostsOr(double[] studyCosts) =>
        [.. studyCosts.Select((cost, method) => _costs.GetValueOrDefault(method, cost))];

    public void NoteCosts(Block block, BlockOutcome outcome)
    {
        foreach (var (place, method) in block.Methods.Index())
        {
            if (outcome.Fits[place] > 0)
            {
                _costs[method] = outcome.Seconds[place] / outcome.Fits[place];
            }
        }
    }
}
