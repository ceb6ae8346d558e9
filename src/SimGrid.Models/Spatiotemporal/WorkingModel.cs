using SimGrid.Numerics.Dense;

namespace SimGrid.Models.Spatiotemporal;

/// <summary>
/// A Gaussian likelihood for changes in the effects, collapsed from a weight and a score for each row to a small Gram matrix
/// for each region. Every block then updates without a pass over the rows. The last term of each vector is the column of ones.
/// </summary>
internal sealed class WorkingModel(CellLayout layout)
{
    private readonly int _terms = layout.Slopes + 1;
    private readonly NarrowGramKernel _kernel = new(layout.Design);
    private readonly Matrix _grams = new(layout.Regions * (layout.Slopes + 1), layout.Slopes + 1);
    private readonly Matrix _cross = new(layout.Cells, layout.Slopes + 1);

    /// <summary>X's for each region.</summary>
    public Matrix Scores { get; } = new(layout.Regions, layout.Slopes + 1);

    public double[] CellScores { get; } = new double[layout.Cells];

    /// <summary>The sum of weight x change² over the moves since the last <see cref="Score"/>.</summary>
    public double Movement { get; private set; }

    public ReadOnlySpan<double> Gram(int region, int term) => _grams.Row((region * _terms) + term);

    public double CellWeight(int cell) => _cross[cell, layout.Slopes];

    public void Weigh(ReadOnlySpan<double> weights)
    {
        for (var region = 0; region < layout.Regions; region++)
        {
            var (first, end) = layout.RowsOfRegion(region);
            _kernel.Fill(_grams.Values.AsSpan(region * _terms * _terms, _terms * _terms), first, end, weights);
            for (var cell = region * layout.Periods; cell < (region + 1) * layout.Periods; cell++)
            {
                Project(weights, layout.RowsOf(cell), _cross.Row(cell));
            }
        }
    }

    public void Score(ReadOnlySpan<double> scores)
    {
        Movement = 0;
        for (var region = 0; region < layout.Regions; region++)
        {
            Project(scores, layout.RowsOfRegion(region), Scores.Row(region));
        }

        for (var cell = 0; cell < layout.Cells; cell++)
        {
            var (first, end) = layout.RowsOf(cell);
            CellScores[cell] = Vectors.Dot(scores[first..end], layout.Design.Row(layout.Slopes)[first..end]);
        }
    }

    /// <summary>Takes account of a change in a region's slope, or for the last term in its level.</summary>
    public void MoveTerm(int region, int term, double change)
    {
        Vectors.AddScaled(Scores.Row(region), -change, Gram(region, term));
        Movement += Gram(region, term)[term] * change * change;
        for (var cell = region * layout.Periods; cell < (region + 1) * layout.Periods; cell++)
        {
            CellScores[cell] -= change * _cross[cell, term];
        }
    }

    public void MoveCell(int cell, double change)
    {
        Vectors.AddScaled(Scores.Row(cell / layout.Periods), -change, _cross.Row(cell));
        CellScores[cell] -= change * CellWeight(cell);
        Movement += CellWeight(cell) * change * change;
    }

    private void Project(ReadOnlySpan<double> values, (int First, int End) rows, Span<double> products)
    {
        for (var term = 0; term < _terms; term++)
        {
            products[term] = Vectors.Dot(values[rows.First..rows.End], layout.Design.Row(term)[rows.First..rows.End]);
        }
    }
}
