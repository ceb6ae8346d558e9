namespace SimGrid.Models.NetworkRegression;

/// <summary>A Newton step in the negative binomial's log d, with the means held and the zones summed out.</summary>
internal sealed class OverdispersionStep(Mixture mixture)
{
    private const double Difference = 0.01;
    private const double LongestStep = 1;
    private const int MostHalvings = 10;

    private readonly double[] _hot = new double[mixture.Rows.Count];

    /// <summary>Changes the rows and the state's points in place. Returns the log posterior, which never falls.</summary>
    public double Apply(MixtureState state)
    {
        var from = mixture.Rows.LogOverdispersion;
        var here = mixture.LogPosterior(state, _hot);
        var below = At(from - Difference, state);
        var above = At(from + Difference, state);
        var slope = (above - below) / (2 * Difference);
        var curvature = ((2 * here) - below - above) / (Difference * Difference);
        var step = Math.Clamp(curvature > 0 ? slope / curvature : slope, -LongestStep, LongestStep);
        for (var halvings = 0; halvings < MostHalvings; halvings++)
        {
            var there = At(from + Math.ScaleB(step, -halvings), state);
            if (there >= here)
            {
                return there;
            }
        }

        return At(from, state);
    }

    private double At(double logDispersion, MixtureState state)
    {
        mixture.Rows.SetOverdispersion(logDispersion);
        for (var block = 0; block < Math.Min(mixture.Blocks.Length, Mixture.Zone); block++)
        {
            mixture.Blocks[block].Evaluate(state.Points[block]);
        }

        return mixture.LogPosterior(state, _hot);
    }
}
