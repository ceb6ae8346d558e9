using SimGrid.Numerics.Dense;
using SimGrid.Numerics.Graphs;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>
/// Orthonormal coordinates for the effects, in which the constraints hold by construction and the prior is diagonal: β, and then
/// θ, φ, ψ and γ along the eigenvectors of space and time. Its algebra is dense, so it is for small panels.
/// </summary>
internal sealed class EffectBasis
{
    public const int MostCoordinates = 1200;
    public const int MostRegions = 400;

    private readonly CellLayout _layout;
    private readonly bool _varies;
    private readonly Matrix _spaceModes;
    private readonly double[] _spaceRoughness;
    private readonly double[] _field;

    public EffectBasis(CellLayout layout, bool varying)
    {
        _layout = layout;
        _varies = varying;
        _field = new double[layout.Regions];
        double[][] modes = [.. ConnectedParts.Of(layout.Space).SelectMany(part => SpaceModes(layout.Space, part))];
        _spaceModes = new Matrix(modes.Length, layout.Regions);
        foreach (var (index, mode) in modes.Index())
        {
            mode.CopyTo(_spaceModes.Row(index));
        }

        var space = new IcarField(layout.Space);
        _spaceRoughness = Array.ConvertAll(modes, mode => space.Roughness(mode));
    }

    public int Count => TimeStart + _layout.Periods - 1;

    public int SpaceRank => _spaceModes.Rows;

    private int Varying => _varies ? _layout.Slopes : 0;

    // After β come the spatial fields: each θ, then φ, then γ along each mode of time but the constant. Last is ψ.
    private int TimeStart => _layout.Slopes + ((Varying + _layout.Periods) * _spaceModes.Rows);

    public static bool Suits(CellLayout layout, bool varying)
    {
        var fields = (varying ? layout.Slopes : 0) + layout.Periods;
        var coordinates = layout.Slopes + ((long)fields * (layout.Regions - 1)) + layout.Periods - 1;
        return coordinates <= MostCoordinates && layout.Regions <= MostRegions;
    }

    /// <summary>Where one β or θ starts, by its place in the prior variances, and its precisions at a variance of 1.</summary>
    public (int First, double[] Roughness) SlopeGroup(int group) =>
        group < _layout.Slopes ? (group, [1]) : (Field(group - _layout.Slopes).Start.Value, _spaceRoughness);

    /// <summary>Likewise for φ, ψ or γ.</summary>
    public (int First, double[] Roughness) FieldGroup(GroupKind kind)
    {
        var ofTime = _layout.ModeRoughness[1..];
        return kind switch
        {
            GroupKind.Spatial => (Field(Varying).Start.Value, _spaceRoughness),
            GroupKind.Temporal => (TimeStart, ofTime),
            _ => (Field(Varying + 1).Start.Value, [.. ofTime.SelectMany(time => _spaceRoughness.Select(space => time * space))]),
        };
    }

    /// <summary>The coordinates of effects, or of their scores.</summary>
    public void Project(Effects effects, Span<double> coordinates)
    {
        effects.Beta.CopyTo(coordinates);
        for (var h = 0; h < Varying; h++)
        {
            Products.Times(_spaceModes, effects.Theta(h), coordinates[Field(h)]);
        }

        Products.Times(_spaceModes, effects.Spatial, coordinates[Field(Varying)]);
        for (var mode = 1; mode < _layout.Periods; mode++)
        {
            effects.Project(mode, _field);
            Products.Times(_spaceModes, _field, coordinates[Field(Varying + mode)]);
            coordinates[TimeStart + mode - 1] = Vectors.Dot(_layout.Modes.Row(mode), effects.Temporal);
        }
    }

    public void Expand(ReadOnlySpan<double> coordinates, Effects effects)
    {
        coordinates[.._layout.Slopes].CopyTo(effects.Beta);
        for (var h = 0; h < Varying; h++)
        {
            Products.TransposeTimes(_spaceModes, coordinates[Field(h)], effects.Theta(h));
        }

        Products.TransposeTimes(_spaceModes, coordinates[Field(Varying)], effects.Spatial);
        effects.Temporal.Clear();
        effects.Interaction.Clear();
        for (var mode = 1; mode < _layout.Periods; mode++)
        {
            var shape = _layout.Modes.Row(mode);
            Vectors.AddScaled(effects.Temporal, coordinates[TimeStart + mode - 1], shape);
            Products.TransposeTimes(_spaceModes, coordinates[Field(Varying + mode)], _field);
            for (var region = 0; region < _layout.Regions; region++)
            {
                Vectors.AddScaled(effects.Interaction.Slice(region * shape.Length, shape.Length), _field[region], shape);
            }
        }
    }

    public void PriorPrecisions(PriorVariances variances, Span<double> precisions)
    {
        for (var h = 0; h < _layout.Slopes; h++)
        {
            precisions[h] = 1 / variances.Beta[h];
        }

        for (var h = 0; h < Varying; h++)
        {
            FieldPrecisions(variances.Theta[h], precisions[Field(h)]);
        }

        FieldPrecisions(variances.Spatial, precisions[Field(Varying)]);
        for (var mode = 1; mode < _layout.Periods; mode++)
        {
            FieldPrecisions(variances.Interaction / _layout.ModeRoughness[mode], precisions[Field(Varying + mode)]);
            precisions[TimeStart + mode - 1] = _layout.ModeRoughness[mode] / variances.Temporal;
        }
    }

    /// <summary>The working model's precision of the coordinates, and last of a common shift. It spoils the scores.</summary>
    public Matrix Information(WorkingModel working)
    {
        var information = new Matrix(Count + 1, Count + 1);
        var effects = new Effects(_layout, _varies);
        var step = new double[Count + 1];
        for (var index = 0; index <= Count; index++)
        {
            Array.Clear(step);
            step[index] = -1;
            Expand(step, effects);
            working.ScoreChange(effects, step[Count]);
            information[index, Count] = effects.Gather(working);
            Project(effects, information.Row(index));
        }

        return information;
    }

    // The eigenvectors of one component's Laplacian, but for the constant.
    private static List<double[]> SpaceModes(Graph graph, int[] part)
    {
        var places = part.Index().ToDictionary(each => each.Item, each => each.Index);
        var laplacian = new Matrix(part.Length, part.Length);
        foreach (var edge in graph.Edges().Where(edge => places.ContainsKey(edge.From)))
        {
            var from = places[edge.From];
            var to = places[edge.To];
            laplacian[from, from] += edge.Weight;
            laplacian[to, to] += edge.Weight;
            laplacian[from, to] -= edge.Weight;
            laplacian[to, from] -= edge.Weight;
        }

        // This moves the constant's eigenvalue well below the others, or rounding would mix it with those of weak links.
        var gap = laplacian.Values.Max() / part.Length;
        foreach (ref var entry in laplacian.Values.AsSpan())
        {
            entry -= gap;
        }

        var vectors = SymmetricEigen.Of(laplacian).Vectors;
        var modes = new List<double[]>();
        for (var column = 1; column < part.Length; column++)
        {
            var mode = new double[graph.NodeCount];
            foreach (var (place, region) in part.Index())
            {
                mode[region] = vectors[place, column];
            }

            modes.Add(mode);
        }

        return modes;
    }

    private Range Field(int index)
    {
        var first = _layout.Slopes + (index * _spaceModes.Rows);
        return first..(first + _spaceModes.Rows);
    }

    private void FieldPrecisions(double variance, Span<double> precisions)
    {
        for (var mode = 0; mode < precisions.Length; mode++)
        {
            precisions[mode] = _spaceRoughness[mode] / variance;
        }
    }
}
