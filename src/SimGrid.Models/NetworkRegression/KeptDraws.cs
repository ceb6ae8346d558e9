using System.Runtime.InteropServices;
using SimGrid.Core;
using SimGrid.Numerics.Dense;

namespace SimGrid.Models.NetworkRegression;

/// <summary>Draws of the coefficients, one chain after another. A posterior mode is kept as a single draw.</summary>
internal sealed class KeptDraws(Estimate shape, int count, bool isNegativeBinomial)
{
    public int Count => count;

    /// <summary>For each term, a row for each coefficient and a column for each draw.</summary>
    public Matrix[] Hot { get; } = [.. shape.HotRanks.Select(rank => new Matrix(rank, count))];

    public Matrix[] Zone { get; } = [.. shape.ZoneRanks.Select(rank => new Matrix(rank, count))];

    public Matrix Background { get; } = new(shape.Background.Length, count);

    /// <summary>A Gaussian variance, a negative binomial's d, and otherwise 1.</summary>
    public Matrix Dispersion { get; } = new(1, count);

    private IEnumerable<Matrix> All => [.. Hot, Background, .. Zone, Dispersion];

    public void Keep(int draw, Estimate estimate)
    {
        var dispersion = isNegativeBinomial ? Math.Exp(estimate.LogOverdispersion) : estimate.Dispersion;
        double[][] parts = [.. estimate.Hot, estimate.Background, .. estimate.Zone, [dispersion]];
        foreach (var (draws, values) in All.Zip(parts))
        {
            for (var i = 0; i < values.Length; i++)
            {
                draws[i, draw] = values[i];
            }
        }
    }

    /// <summary>Each unknown of the model. A term's coefficients are numbered by eigenvector, from 1.</summary>
    public IEnumerable<NamedDraws> Series(NetworkProblem problem)
    {
        var settings = problem.Parameters;
        var centre = problem.Rows.Centre + problem.Rows.Shift;
        var all = Expanded("coefficient", Hot);
        if (settings.HotZones)
        {
            var background = problem.BackgroundTerms
                .Select((term, row) => Named($"background[{term}]", Background, row, shift: row == 0 ? centre : 0));
            all = all.Concat(background).Concat(Expanded("zone_coefficient", Zone));
        }

        return problem.HasDispersion ? all.Append(Named("dispersion", Dispersion, 0)) : all;

        IEnumerable<NamedDraws> Expanded(string name, Matrix[] terms) =>
            from term in terms.Index()
            from row in Enumerable.Range(0, term.Item.Rows)
            select Named($"{name}[{problem.Rows.Names[term.Index]},{row + 1}]", term.Item, row);

        NamedDraws Named(string name, Matrix draws, int row, double shift = 0) =>
            new(name, [.. draws.Row(row).ToArray().Select(draw => draw + shift).Chunk(settings.Kept)]);
    }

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
