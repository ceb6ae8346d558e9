using SimGrid.Numerics.Random;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>One chain of either model. A sweep allocates nothing.</summary>
internal sealed class SpatiotemporalSampler
{
    private readonly RandomStream _random;
    private readonly VectorStream _lanes;
    private readonly WorkingModel _working;
    private readonly EffectBlocks _blocks;
    private readonly double[] _residuals;
    private readonly double[] _weights;
    private readonly double[] _scores;

    public SpatiotemporalSampler(CellLayout layout, SpatiotemporalParameters parameters, RandomStream random)
    {
        _random = random;
        _lanes = new VectorStream(random);
        _working = new WorkingModel(layout);
        _blocks = new EffectBlocks(layout, _working, parameters.InterceptVariance);
        var rows = layout.Response.Length;
        _residuals = new double[rows];
        _weights = new double[rows];
        _scores = new double[rows];
        Effects = new Effects(layout, parameters.VaryingSlopes);
        Variances = new PriorVariances(layout, parameters);
        Noise = parameters is CompositeQuantileParameters levels
            ? new LaplaceLevels(layout.Response, levels, _lanes)
            : new NormalNoise(layout.Response, parameters);
    }

    public Effects Effects { get; }

    public PriorVariances Variances { get; }

    public Noise Noise { get; init; }

    /// <summary>What a kept draw holds, in order.</summary>
    public double[][] Kept => [Effects.Values, Noise.Intercepts, Noise.Scales, Variances.Values];

    private double[][] State => [.. Kept, Variances.OfBeta?.Scales ?? [], Variances.OfTheta?.Scales ?? []];

    public void Sweep()
    {
        Effects.Residuals(_residuals);
        Noise.Update(_residuals, _weights, _scores, _random);
        _working.Collapse(_weights, _scores);
        _blocks.Update(Effects, Noise.Intercepts, Variances, _random);
        Variances.Update(Effects, _blocks, _random);
    }

    public void Save(BinaryWriter writer)
    {
        _random.Save(writer);
        _lanes.Save(writer);
        foreach (var values in State)
        {
            writer.WriteAll<double>(values);
        }
    }

    public void Restore(BinaryReader reader)
    {
        _random.Restore(reader);
        _lanes.Restore(reader);
        foreach (var values in State)
        {
            reader.ReadAll<double>().CopyTo(values, 0);
        }
    }
}
