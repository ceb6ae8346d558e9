namespace SimGrid.Models.VaryingCoefficients;

/// <summary>The kept draws of each quantity in the data's units, one chain after another.</summary>
internal sealed class KeptDraws(int regions, int terms, int count)
{
    public int Count => count;

    /// <summary>By region, then term.</summary>
    public double[][][] Coefficients { get; } = [.. Enumerable.Range(0, regions).Select(_ => Series(terms, count))];

    public double[][] CarVariances { get; } = Series(terms, count);

    public double[][] Dispersions { get; } = Series(regions, count);

    public IEnumerable<double[]> All => Coefficients.SelectMany(region => region).Concat(CarVariances).Concat(Dispersions);

    public void Keep(int draw, CoefficientSampler sampler, Standardisation units)
    {
        for (var term = 0; term < terms; term++)
        {
            CarVariances[term][draw] = sampler.CarVariances[term] * units.Unit(term) * units.Unit(term);
        }

        for (var region = 0; region < regions; region++)
        {
            Dispersions[region][draw] = sampler.Dispersions[region] * units.Unit(0) * units.Unit(0);
            for (var term = 0; term < terms; term++)
            {
                Coefficients[region][term][draw] = units.Coefficient(sampler.Coefficients[region], term);
            }
        }
    }

    /// <summary>Writes every draw of a region's linear predictor at a point.</summary>
    public void Predict(int region, double[] point, double[] predictors)
    {
        Coefficients[region][0].CopyTo(predictors, 0);
        for (var axis = 0; axis < point.Length; axis++)
        {
            var slopes = Coefficients[region][axis + 1];
            var x = point[axis];
            for (var draw = 0; draw < predictors.Length; draw++)
            {
                predictors[draw] += slopes[draw] * x;
            }
        }
    }

    private static double[][] Series(int quantities, int count) =>
        [.. Enumerable.Range(0, quantities).Select(_ => new double[count])];
}
