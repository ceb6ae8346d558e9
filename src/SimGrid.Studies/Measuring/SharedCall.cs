using SimGrid.Studies.Fitting;

namespace SimGrid.Studies.Measuring;

/// <summary>Divides the record of a call that gave several methods, by a <c>method</c> column, into a fit for each.</summary>
public static class SharedCall
{
    public static IEnumerable<string> MethodsOf(FitRecord call) =>
        call.Targets.Select(target => target.Method).OfType<string>().Distinct();

    /// <summary>One method's fit. It has failed if the call did, or if the call has nothing for it.</summary>
    /// <param name="among">How many methods share the call's seconds.</param>
    public static FitRecord Share(FitRecord call, string method, int among)
    {
        var seconds = call.Seconds / among;
        if (call.Status != FitStatus.Ok)
        {
            return call with { Seconds = seconds };
        }

        var targets = new List<ScoredTarget>();
        for (var i = 0; i < call.Targets.Count; i++)
        {
            var target = call.Targets[i];
            if ((target.Method ?? method) == method && !target.IsEmpty)
            {
                targets.Add(target);
            }
        }

        if (targets.Count == 0)
        {
            var message = $"the call gave no estimate for the method '{method}'";
            return new FitRecord(FitStatus.Failed, seconds)
            {
                Message = message,
                Warnings = call.Warnings,
                Messages = call.Messages,
            };
        }

        return call with { Seconds = seconds, Targets = targets };
    }
}
