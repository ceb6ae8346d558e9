using SimGrid.Numerics;
using SimGrid.Numerics.Dense;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>
/// What burn-in learns of the noise for all chains, and then holds fixed: how far out a response counts, and the ratios of the
/// levels' scales. A quantile ignores how far beyond it a row lies, but a scale is a mean of the check loss and does not. So the
/// sampler sees a far response at a fence about its fitted value, which leaves every quantile where it is.
/// </summary>
internal sealed class NoiseShape
{
    /// <summary>After a shorter burn-in the fences could still be on their way.</summary>
    public const int LeastSweeps = 50;

    // The fences lie this many times the range between the outer deciles beyond them: about 9 SDs from a normal mean.
    private const double Reach = 3;
    private const double Decile = 0.1;
    private const double Memory = 0.9;
    private const double LeastLoss = 1e-9;

    private readonly CellLayout _layout;
    private readonly double[] _probabilities;
    private readonly CheckLosses _losses;
    private readonly double[] _fitted;
    private readonly double[] _lastFitted;
    private readonly double[] _residuals;

    public NoiseShape(CellLayout layout, double[] probabilities)
    {
        _layout = layout;
        _probabilities = probabilities;
        _losses = new CheckLosses(probabilities);
        _fitted = new double[layout.Response.Length];
        _lastFitted = new double[_fitted.Length];
        _residuals = new double[_fitted.Length];
        Ratios = new double[probabilities.Length];
        LearnFromFitted(memory: 0);
    }

    /// <summary>Each level's scale over the mean of the levels' scales.</summary>
    public double[] Ratios { get; }

    /// <summary>From the chains' mean fit. Fences that followed one chain could leave the others behind.</summary>
    public void Learn(IReadOnlyList<SpatiotemporalSampler> chains)
    {
        _fitted.CopyTo(_lastFitted, 0);
        _layout.Response.CopyTo(_fitted, 0);
        foreach (var chain in chains)
        {
            chain.Effects.Residuals(_residuals);
            Vectors.AddScaled(_fitted, -1.0 / chains.Count, _residuals);
        }

        LearnFromFitted(Memory);
    }

    public void Save(BinaryWriter writer) => writer.WriteEach(_layout.Response, _fitted, Ratios);

    public void Restore(BinaryReader reader) => reader.ReadEach(_layout.Response, _fitted, Ratios);

    private void LearnFromFitted(double memory)
    {
        for (var row = 0; row < _fitted.Length; row++)
        {
            _residuals[row] = _layout.Observed[row] - _fitted[row];
        }

        Array.Sort(_residuals);
        var (low, high) = Fences();
        for (var row = 0; row < _fitted.Length; row++)
        {
            // The fence of a row whose fit is on the move runs ahead of it, so a real effect of any size is soon reached.
            var lead = 2 * Math.Abs(_fitted[row] - _lastFitted[row]);
            _layout.Response[row] = Math.Clamp(_layout.Observed[row], _fitted[row] + low - lead, _fitted[row] + high + lead);
            _residuals[row] = Math.Clamp(_residuals[row], low, high);
        }

        LearnRatios(memory);
    }

    // Rounding inwards keeps the most extreme row out of the range.
    private (double Low, double High) Fences()
    {
        var last = _residuals.Length - 1;
        var tail = Math.Min(Decile, Math.Min(_probabilities[0], 1 - _probabilities[^1]));
        for (var rank = (int)Math.Ceiling(tail * last); rank > 0; rank /= 2)
        {
            var (low, high) = (_residuals[rank], _residuals[last - rank]);
            if (high > low)
            {
                return (low - (Reach * (high - low)), high + (Reach * (high - low)));
            }
        }

        return (double.NegativeInfinity, double.PositiveInfinity);
    }

    private void LearnRatios(double memory)
    {
        var intercepts = Array.ConvertAll(_probabilities, tau => Quantiles.OfSorted(_residuals, tau));
        var losses = Array.ConvertAll(_losses.Of(_residuals, intercepts).ToArray(), loss => Math.Max(LeastLoss, loss));
        var mean = losses.Average();
        for (var level = 0; level < Ratios.Length; level++)
        {
            Ratios[level] = (memory * Ratios[level]) + ((1 - memory) * losses[level] / mean);
        }
    }
}
