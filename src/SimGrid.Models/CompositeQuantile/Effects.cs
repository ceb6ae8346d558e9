using System.Numerics.Tensors;
using SimGrid.Numerics.Dense;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>All that the levels share, in one array: y = α + x'(β + θ(i)) + φ(i) + ψ(j) + γ(i, j) + noise.</summary>
internal sealed class Effects(CellLayout layout, bool varying)
{
    public double[] Values { get; } = new double[Count(layout.Slopes, layout.Regions, layout.Periods, varying)];

    /// <summary>The covariates that have a θ: all or none.</summary>
    public int Varying => varying ? layout.Slopes : 0;

    public int SpatialStart => layout.Slopes + (Varying * layout.Regions);

    public int TemporalStart => SpatialStart + layout.Regions;

    public int InteractionStart => TemporalStart + layout.Periods;

    public Span<double> Beta => Values.AsSpan(0, layout.Slopes);

    public Span<double> Spatial => Values.AsSpan(SpatialStart, layout.Regions);

    public Span<double> Temporal => Values.AsSpan(TemporalStart, layout.Periods);

    public Span<double> Interaction => Values.AsSpan(InteractionStart, layout.Cells);

    public static long Count(long slopes, long regions, long periods, bool varying) =>
        slopes + (varying ? slopes * regions : 0) + regions + periods + (regions * periods);

    public Span<double> Theta(int covariate) => Values.AsSpan(layout.Slopes + (covariate * layout.Regions), layout.Regions);

    public double Slope(int covariate, int region) => SlopeIn(Values, covariate, region);

    /// <summary>β + θ in a draw, which starts with values like these.</summary>
    public double SlopeIn(double[] draw, int covariate, int region) =>
        draw[covariate] + (varying ? draw[layout.Slopes + (covariate * layout.Regions) + region] : 0);

    public double OfCell(int cell) => Spatial[cell / layout.Periods] + Temporal[cell % layout.Periods] + Interaction[cell];

    /// <summary>The interaction's coefficient on one of the layout's modes, in each region.</summary>
    public void Project(int mode, Span<double> field)
    {
        for (var region = 0; region < layout.Regions; region++)
        {
            field[region] = Vectors.Dot(layout.Modes.Row(mode), Interaction.Slice(region * layout.Periods, layout.Periods));
        }
    }

    /// <summary>Each response less all but the intercept.</summary>
    public void Residuals(Span<double> residuals)
    {
        for (var region = 0; region < layout.Regions; region++)
        {
            Residuals(region, residuals);
        }
    }

    /// <summary>Writes only one region's rows.</summary>
    public void Residuals(int region, Span<double> residuals)
    {
        for (var cell = region * layout.Periods; cell < (region + 1) * layout.Periods; cell++)
        {
            var (start, stop) = layout.RowsOf(cell);
            TensorPrimitives.Subtract(layout.Response.AsSpan(start..stop), OfCell(cell), residuals[start..stop]);
        }

        var (first, end) = layout.RowsOfRegion(region);
        Span<double> slopes = stackalloc double[layout.Slopes];
        for (var h = 0; h < slopes.Length; h++)
        {
            slopes[h] = -Slope(h, region);
        }

        DesignKernel.AddFitted(layout.Design, first, slopes, residuals[first..end]);
    }

    /// <summary>Becomes the score of each effect, and returns that of a shift of all rows.</summary>
    public double Gather(WorkingModel working)
    {
        Array.Clear(Values);
        var total = 0.0;
        for (var region = 0; region < layout.Regions; region++)
        {
            var scores = working.Scores.Row(region);
            Vectors.AddScaled(Beta, 1, scores[..layout.Slopes]);
            for (var h = 0; h < Varying; h++)
            {
                Theta(h)[region] = scores[h];
            }

            Spatial[region] = scores[layout.Slopes];
            total += scores[layout.Slopes];
        }

        working.CellScores.CopyTo(Interaction);
        for (var cell = 0; cell < layout.Cells; cell++)
        {
            Temporal[cell % layout.Periods] += working.CellScores[cell];
        }

        return total;
    }
}
