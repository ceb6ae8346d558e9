namespace SimGrid.Numerics.Chains;

/// <summary>The posterior mean, SD and central interval of one quantity.</summary>
public readonly record struct DrawSummary(double Mean, double Sd, double Lower, double Upper)
{
    /// <summary>Summarises the draws, and leaves them sorted.</summary>
    public static DrawSummary Of(Span<double> draws, double level)
    {
        draws.Sort();
        var sum = 0.0;
        foreach (var draw in draws)
        {
            sum += draw;
        }

        var mean = sum / draws.Length;
        var squares = 0.0;
        foreach (var draw in draws)
        {
            squares += (draw - mean) * (draw - mean);
        }

        var sd = Math.Sqrt(squares / Math.Max(1, draws.Length - 1));
        var lower = Quantiles.OfSorted(draws, (1 - level) / 2);
        var upper = Quantiles.OfSorted(draws, (1 + level) / 2);
        return new DrawSummary(mean, sd, lower, upper);
    }
}
