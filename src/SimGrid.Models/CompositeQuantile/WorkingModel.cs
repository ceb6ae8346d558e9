using SimGrid.Numerics.Dense;

namespace SimGrid.Models.CompositeQuantile;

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

    /// <summary>The sum of weight x change² over the moves since the last <see cref="Collapse"/>.</summary>
    public double Movement { get; private set; }

    public ReadOnlySpan<double> Gram(int region, int term) => _grams.Row((region * _terms) + term);

    public double CellWeight(int cell) => _cross[cell, layout.Slopes];

    /// <summary>Takes new weights, new scores or both, a region at a time so that its rows are read from memory once.</summary>
    /// <param name="weights">Empty to keep the last ones.</param>
    /// <param name="scores">Likewise.</param>
    public void Collapse(ReadOnlySpan<double> weights, ReadOnlySpan<double> scores)
    {
        Movement = 0;
        for (var region = 0; region < layout.Regions; region++)
        {
            if (!weights.IsEmpty)
            {
                Weigh(region, weights);
            }

            if (!scores.IsEmpty)
            {
                Score(region, scores);
            }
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

    /// <summary>Makes the scores those of a change in the effects and a shift of all rows, from no scores at all.</summary>
    public void ScoreChange(Effects change, double shift)
    {
        Array.Clear(Scores.Values);
        Array.Clear(CellScores);
        for (var region = 0; region < layout.Regions; region++)
        {
            for (var h = 0; h < layout.Slopes; h++)
            {
                if (change.Slope(h, region) != 0)
                {
                    MoveTerm(region, h, change.Slope(h, region));
                }
            }
        }

        for (var cell = 0; cell < layout.Cells; cell++)
        {
            MoveCell(cell, change.OfCell(cell) + shift);
        }
    }

    /// <summary>Takes new scores of one region's rows.</summary>
    public void Score(int region, ReadOnlySpan<double> scores)
    {
        Project(scores, layout.RowsOfRegion(region), Scores.Row(region));
        for (var cell = region * layout.Periods; cell < (region + 1) * layout.Periods; cell++)
        {
            var (first, end) = layout.RowsOf(cell);
            CellScores[cell] = Vectors.Dot(scores[first..end], layout.Design.Row(layout.Slopes)[first..end]);
        }
    }

    private void Weigh(int region, ReadOnlySpan<double> weights)
    {
        var (first, end) = layout.RowsOfRegion(region);
        _kernel.Fill(_grams.Values.AsSpan(region * _terms * _terms, _terms * _terms), first, end, weights);
        for (var cell = region * layout.Periods; cell < (region + 1) * layout.Periods; cell++)
        {
            Project(weights, layout.RowsOf(cell), _cross.Row(cell));
        }
    }

    private void Project(ReadOnlySpan<double> values, (int First, int End) rows, Span<double> products)
    {
        for (var term = 0; term < _terms; term++)
        {
            products[term] = Vectors.Dot(values[rows.First..rows.End], layout.Design.Row(term)[rows.First..rows.End]);
        }
    }
}
