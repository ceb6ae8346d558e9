using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using static SimGrid.Models.Monotone.RegionRows;

namespace SimGrid.Models.Monotone;

/// <summary>The log likelihood of one region's rows, as changes from its current state.</summary>
/// <param name="floor">δmin.</param>
internal sealed class RegionLikelihood(ResponseFamily family, RegionRows rows, double floor)
{
    // The Gaussian running sums of (response - level) and its square, and what the last proposal would add to them.
    private double _sum;
    private double _squares;
    private double _sumChange;
    private double _squaresChange;

    public RowLevels Levels { get; } = new(rows);

    /// <summary>α.</summary>
    public double Baseline { get; set; }

    /// <summary>σ², which stays 1 for counts.</summary>
    public double Variance { get; set; } = 1;

    /// <summary>Of a Gaussian response.</summary>
    public double ResidualSquares => Math.Max(0, _squares + (Offset * ((rows.Count * Offset) - (2 * _sum))));

    private double Offset => Baseline + floor - rows.Centre;

    public void Recompute(StepSurface surface)
    {
        Levels.Recompute(surface);
        Resum();
    }

    public double Propose(StepSurface surface, in Move move)
    {
        Levels.Propose(surface, move);
        return family == ResponseFamily.Gaussian ? GaussianChange() : CountChange();
    }

    public void Accept()
    {
        Levels.Accept();
        _sum += _sumChange;
        _squares += _squaresChange;
    }

    /// <summary>The change if the baseline rose by a step.</summary>
    public double BaselineChange(double step)
    {
        if (family == ResponseFamily.Gaussian)
        {
            return Change(_sum, rows.Count, 0, step);
        }

        // Rows that lie together mostly share a level, and then one pair of cumulants.
        var levels = Levels.Rows;
        var change = 0.0;
        var response = 0.0;
        var size = 0.0;
        for (var row = 0; row < levels.Length; row++)
        {
            response += rows.Responses[row];
            size += rows.Sizes[row];
            if (row + 1 == levels.Length || levels[row + 1] != levels[row])
            {
                change += Change(response, size, levels[row], levels[row] + step);
                response = 0;
                size = 0;
            }
        }

        return change;
    }

    /// <summary>The change if every point rose by a step and the baseline fell by as much.</summary>
    public double LiftChange(float step)
    {
        var (response, size) = Levels.OnFloor();
        return Change(response, size, 0, -step);
    }

    public void Lift(float step)
    {
        Baseline -= step;
        Levels.Raise(step);
        Resum();
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(Baseline);
        writer.Write(Variance);
        writer.Write(_sum);
        writer.Write(_squares);
    }

    public void Restore(BinaryReader reader, StepSurface surface)
    {
        Levels.Recompute(surface);
        Baseline = reader.ReadDouble();
        Variance = reader.ReadDouble();
        _sum = reader.ReadDouble();
        _squares = reader.ReadDouble();
    }

    private void Resum()
    {
        if (family == ResponseFamily.Gaussian)
        {
            var levels = Levels.Rows;
            var sum = 0.0;
            var squares = 0.0;
            for (var row = 0; row < levels.Length; row++)
            {
                var residual = rows.Responses[row] - levels[row];
                sum += residual;
                squares += residual * residual;
            }

            _sum = sum;
            _squares = squares;
        }
    }

    // For rows with this summed response and size that all go from one level to another.
    private double Change(double response, double size, double before, double after)
    {
        var cumulantChange = family.Cumulant(Offset + after) - family.Cumulant(Offset + before);
        return ((response * (after - before)) - (size * cumulantChange)) / Variance;
    }

    private double GaussianChange()
    {
        var responses = MemoryMarshal.Cast<double, Vector256<double>>(rows.Responses);
        var changed = Levels.Changed;
        var proposed = Levels.Proposed;
        var current = Levels.Blocks;
        var sum = Vector256<double>.Zero;
        var squares = Vector256<double>.Zero;
        for (var i = 0; i < changed.Length; i++)
        {
            var block = changed[i];
            var (lowBefore, highBefore) = Vector256.Widen(current[block]);
            var (lowAfter, highAfter) = Vector256.Widen(proposed[i]);
            var low = responses[2 * block];
            var high = responses[(2 * block) + 1];
            sum += lowBefore - lowAfter + (highBefore - highAfter);
            squares += ((lowBefore - lowAfter) * (low - lowBefore + (low - lowAfter)))
                + ((highBefore - highAfter) * (high - highBefore + (high - highAfter)));
        }

        _sumChange = Vector256.Sum(sum);
        _squaresChange = Vector256.Sum(squares);
        return ((Offset * _sumChange) - (_squaresChange / 2)) / Variance;
    }

    private double CountChange()
    {
        var changed = Levels.Changed;
        var proposed = MemoryMarshal.Cast<Vector256<float>, float>(Levels.Proposed);
        var current = Levels.Rows;
        var change = 0.0;
        var response = 0.0;
        var size = 0.0;
        var before = 0f;
        var after = 0f;
        for (var i = 0; i < changed.Length; i++)
        {
            var lanes = (~Vector256.Equals(Levels.Blocks[changed[i]], Levels.Proposed[i])).ExtractMostSignificantBits();
            for (; lanes != 0; lanes &= lanes - 1)
            {
                var lane = BitOperations.TrailingZeroCount(lanes);
                var row = (changed[i] * Lanes) + lane;
                var level = proposed[(i * Lanes) + lane];
                if (current[row] != before || level != after)
                {
                    if (size > 0)
                    {
                        change += Change(response, size, before, after);
                    }

                    before = current[row];
                    after = level;
                    response = 0;
                    size = 0;
                }

                response += rows.Responses[row];
                size += rows.Sizes[row];
            }
        }

        if (size > 0)
        {
            change += Change(response, size, before, after);
        }

        return change;
    }
}
