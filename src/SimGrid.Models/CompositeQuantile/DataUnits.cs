namespace SimGrid.Models.CompositeQuantile;

/// <summary>
/// Turns the sampler's numbers into the data's units. The sampler's intercepts and spatial effects hold at the centre of the
/// covariates, and the reported ones hold where every covariate is 0.
/// </summary>
internal sealed class DataUnits(CellLayout layout, SpatiotemporalParameters parameters)
{
    private readonly Units _units = layout.Units;
    private readonly Effects _places = new(layout, parameters.VaryingSlopes);
    private readonly int _levels = (parameters as CompositeQuantileParameters)?.Probabilities.Length ?? 1;

    /// <summary>A draw or a mean of draws, in the order of <see cref="Quantities"/>.</summary>
    public double[] OfDraw(double[] draw)
    {
        if (parameters.Priors == Priors.Paper)
        {
            return draw;
        }

        double[] converted = [.. draw];
        ConvertChange(converted);
        var unit = _units.Response.Unit;
        var intercepts = _places.Values.Length;
        for (var level = 0; level < _levels; level++)
        {
            converted[intercepts + level] += _units.Response.Origin;
            converted[intercepts + _levels + level] *= parameters is CompositeQuantileParameters ? unit : unit * unit;
        }

        var variances = converted.AsSpan(intercepts + (2 * _levels));
        for (var group = 0; group < variances.Length; group++)
        {
            var ofEffect = group < 2 * layout.Slopes ? _units.OfSlope(group % layout.Slopes) : unit;
            variances[group] *= ofEffect * ofEffect;
        }

        return converted;
    }

    /// <summary>Converts in place a change in the effects and the intercepts, which come first as in a draw.</summary>
    public void ConvertChange(Span<double> change)
    {
        var intercepts = change.Slice(_places.Values.Length, _levels);
        foreach (ref var value in change[_places.SpatialStart..(_places.Values.Length + _levels)])
        {
            value *= _units.Response.Unit;
        }

        for (var h = 0; h < layout.Slopes; h++)
        {
            var origin = _units.Covariates[h].Origin;
            change[h] *= _units.OfSlope(h);
            foreach (ref var intercept in intercepts)
            {
                intercept -= change[h] * origin;
            }

            for (var region = 0; h < _places.Varying && region < layout.Regions; region++)
            {
                ref var departure = ref change[layout.Slopes + (h * layout.Regions) + region];
                departure *= _units.OfSlope(h);
                change[_places.SpatialStart + region] -= departure * origin;
            }
        }
    }
}
