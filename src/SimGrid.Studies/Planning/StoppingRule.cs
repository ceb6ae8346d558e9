using SimGrid.Studies.Measuring;

namespace SimGrid.Studies.Planning;

/// <summary>Stops a scenario at the first look where every method has this measure to this Monte Carlo SE.</summary>
public sealed record StoppingRule(int Min, string Target, string Metric, double Mcse)
{
    /// <summary>The replications at the look after this one: a fifth more, which bounds the waste. It may never change.</summary>
    public static int NextLook(int replications, int most) => (int)Math.Min(most, replications + Math.Max(1L, replications / 5));

    /// <summary>Whether a method's fits are precise enough. One that never gives the measure is not waited for.</summary>
    public bool IsMetBy(MethodSeries method)
    {
        if (method.Targets.GetValueOrDefault(Target) is not { } series)
        {
            return true;
        }

        return Measures.Of(Target, series).Where(measure => measure.Family == Metric).All(measure => IsMetBy(measure, series));
    }

    private bool IsMetBy(MeasureRule measure, TargetSeries series)
    {
        if (measure.RowsOf(series) is not { Count: > 0 } rows)
        {
            return true;
        }

        var statistic = measure.Of(series, rows);
        if (!statistic.IsShare)
        {
            return statistic.Mcse <= Mcse;
        }

        // A share of 0 or 1 has an error of 0 by luck, so it is judged with two of each outcome added (Agresti and Coull 1998).
        var share = ((statistic.Value * rows.Count) + 2) / (rows.Count + 4) ?? double.NaN;
        return Math.Sqrt(share * (1 - share) / rows.Count) <= Mcse;
    }
}
