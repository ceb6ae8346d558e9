namespace SimGrid.Numerics.Chains;

/// <summary>The posterior mean, SD and central interval of one quantity.</summary>
public readonly record struct DrawSummary(double Mean, double Sd, double Lower, double Upper)
{
    /// <summary>Summarises the draws, and leaves them sorted.</summary>
    public static DrawSummary Of(Span<double> draws, double level)
    {
        draws.Sort();
        double sum = 0, squares = 0;
        foreach (var draw in draws)
        {
            sum += draw;
        }

        var mean = sum / draws.Length;
        foreach (var draw in draws)
        {
            squares += (draw - mean) * (draw - mean);
        }

        var sd = Math.Sqrt(squares / Math.Max(1, draws.Length - 1));
        return new DrawSummary(mean, sd, Quantiles.OfSorted(draws, (1 - level) / 2), Quantiles.OfSorted(draws, (1 + level) / 2));
    }
}
