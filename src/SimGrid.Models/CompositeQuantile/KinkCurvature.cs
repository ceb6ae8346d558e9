using SimGrid.Numerics.Dense;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>
/// The check loss's curvature, averaged over the posterior. A row's loss bends only where its residual meets an intercept, so
/// that average is the density of their difference at 0. A window of draws gives each row's mean and spread.
/// </summary>
internal sealed class KinkCurvature(CellLayout layout, bool varying, int levels)
{
    // A short window understates the spread, and too little curvature is the costlier fault in a metric.
    private const double Widening = 1.5;
    private const double LeastWidth = 1e-6;

    // The rows, and then the intercepts, all less the mean intercept: it moves with them along any ridge.
    private readonly double[] _means = new double[layout.Response.Length + levels];
    private readonly double[] _squares = new double[layout.Response.Length + levels];
    private int _draws;

    private int Rows => layout.Response.Length;

    public void Observe(double[] residuals, double[] intercepts)
    {
        _draws++;
        var centre = intercepts.Average();
        var share = 1.0 / _draws;
        for (var i = 0; i < _means.Length; i++)
        {
            var value = (i < Rows ? residuals[i] : intercepts[i - Rows]) - centre;
            var deviation = value - _means[i];
            _means[i] += deviation * share;
            _squares[i] += deviation * (value - _means[i]);
        }
    }

    /// <summary>Ends the window, and writes the curvature of the basis's coordinates and then the intercepts.</summary>
    public void Estimate(EffectBasis basis, WorkingModel working, double[] scales, Matrix information)
    {
        Array.Clear(information.Values);
        var ofLevel = new double[Rows];
        var total = new double[Rows];
        var cross = new Effects(layout, varying);
        for (var level = 0; level < levels; level++)
        {
            for (var row = 0; row < Rows; row++)
            {
                ofLevel[row] = Density(row, level, scales[level]) / scales[level];
            }

            Vectors.AddScaled(total, 1, ofLevel);
            working.Collapse([], ofLevel);
            var place = basis.Count + level;
            information[place, place] = cross.Gather(working);
            basis.Project(cross, information.Row(place));
        }

        working.Collapse(total, []);
        var ofEffects = basis.Information(working);
        for (var i = 0; i < basis.Count; i++)
        {
            ofEffects.Row(i)[..basis.Count].CopyTo(information.Row(i));
            for (var place = basis.Count; place < information.Rows; place++)
            {
                information[i, place] = information[place, i];
            }
        }

        _draws = 0;
        Array.Clear(_means);
        Array.Clear(_squares);
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(_draws);
        writer.WriteEach(_means, _squares);
    }

    public void Restore(BinaryReader reader)
    {
        _draws = reader.ReadInt32();
        reader.ReadEach(_means, _squares);
    }

    // Student's with 2 degrees of freedom, whose tails leave no effect without curvature.
    private double Density(int row, int level, double scale)
    {
        var variance = (_squares[row] + _squares[Rows + level]) / _draws;
        var width = (Widening * Math.Sqrt(variance)) + (LeastWidth * scale);
        var distance = (_means[row] - _means[Rows + level]) / width;
        var root = Math.Sqrt(1 + (distance * distance));
        return 1 / (2 * width * root * root * root);
    }
}
