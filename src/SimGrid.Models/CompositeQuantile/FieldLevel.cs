namespace SimGrid.Models.CompositeQuantile;

/// <summary>The effects that add one number to all of a field, such as β to θ. Each has a normal prior about 0.</summary>
internal readonly ref struct FieldLevel(Span<double> values, double variance)
{
    private readonly Span<double> _values = values;

    /// <summary>The prior's, of a rise in all of them.</summary>
    public double Precision => _values.Length / variance;

    public double Score
    {
        get
        {
            var sum = 0.0;
            foreach (var value in _values)
            {
                sum += value;
            }

            return -sum / variance;
        }
    }

    public void Raise(double rise)
    {
        foreach (ref var value in _values)
        {
            value += rise;
        }
    }
}
