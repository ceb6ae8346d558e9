using System.Runtime.InteropServices;
using SimGrid.Numerics.Dense;

namespace SimGrid.Models.NetworkRegression;

/// <summary>Draws of the coefficients, one chain after another. A posterior mode is kept as a single draw.</summary>
internal sealed class KeptDraws(Estimate shape, int count)
{
    public int Count => count;

    /// <summary>For each term, a row for each coefficient and a column for each draw.</summary>
    public Matrix[] Hot { get; } = [.. shape.HotRanks.Select(rank => new Matrix(rank, count))];

    public Matrix[] Zone { get; } = [.. shape.ZoneRanks.Select(rank => new Matrix(rank, count))];

    public Matrix Background { get; } = new(shape.Background.Length, count);

    public Matrix Dispersion { get; } = new(1, count);

    private IEnumerable<Matrix> All => [.. Hot, Background, .. Zone, Dispersion];

    public void Keep(int draw, Estimate estimate)
    {
        double[][] parts = [.. estimate.Hot, estimate.Background, .. estimate.Zone, [estimate.Dispersion]];
        foreach (var (draws, values) in All.Zip(parts))
        {
            for (var i = 0; i < values.Length; i++)
            {
                draws[i, draw] = values[i];
            }
        }
    }

    /// <summary>The draws of each quantity, by chain.</summary>
    public IEnumerable<IReadOnlyList<double[]>> Series(int chains) =>
        All.SelectMany(draws => draws.Values.Chunk(count)).Select(series => series.Chunk(count / chains).ToArray());

    public void Save(BinaryWriter writer)
    {
        foreach (var draws in All)
        {
            writer.Write(MemoryMarshal.AsBytes(draws.Values.AsSpan()));
        }
    }

    public void Restore(BinaryReader reader)
    {
        foreach (var draws in All)
        {
            reader.ReadExactly(MemoryMarshal.AsBytes(draws.Values.AsSpan()));
        }
    }
}
