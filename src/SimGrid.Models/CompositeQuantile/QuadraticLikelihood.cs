using SimGrid.Numerics.Dense;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>Stands in for the log likelihood near the posterior: b'y - y'Cy / 2, with C and b learnt in burn-in.</summary>
internal sealed class QuadraticLikelihood(int size)
{
    private readonly double[] _positions = new double[size];
    private readonly double[] _gradients = new double[size];
    private readonly double[] _linear = new double[size];
    private int _draws;

    /// <summary>C.</summary>
    public Matrix Information { get; } = new(size, size);

    public double Score(int coordinate, double[] position) =>
        _linear[coordinate] - Vectors.Dot(Information.Row(coordinate), position);

    /// <summary>Notes the true gradient at a draw.</summary>
    public void Observe(double[] position, double[] gradient)
    {
        _draws++;
        Vectors.AddScaled(_positions, 1, position);
        Vectors.AddScaled(_gradients, 1, gradient);
    }

    /// <summary>Ends a window, once C is set. The mean gradient over its draws then agrees with the true one.</summary>
    public void Centre()
    {
        for (var i = 0; i < size; i++)
        {
            _linear[i] = (_gradients[i] + Vectors.Dot(Information.Row(i), _positions)) / _draws;
        }

        _draws = 0;
        Array.Clear(_positions);
        Array.Clear(_gradients);
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(_draws);
        writer.WriteEach(_positions, _gradients, _linear, Information.Values);
    }

    public void Restore(BinaryReader reader)
    {
        _draws = reader.ReadInt32();
        reader.ReadEach(_positions, _gradients, _linear, Information.Values);
    }
}
