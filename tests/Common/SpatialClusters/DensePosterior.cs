using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using SimGrid.Models.SpatialClusters;
using SimGrid.Numerics.Graphs;

namespace SimGrid.Tests;

/// <summary>
/// The slow twin of the posterior given a particle: a conjugate regression on all coefficients at once, from the raw rows
/// and dense matrices. It takes only the hyperparameters from the fast one.
/// </summary>
internal sealed class DensePosterior
{
    private readonly Vector<double> _mean;
    private readonly Matrix<double> _covariance;
    private readonly double _noise, _meanTime;
    private readonly int _regions;

    public DensePosterior(ClusterPosterior source, int[][] labels)
    {
        var data = source.Panel.Data;
        var rows = source.Panel.Data.Rows;
        _regions = data.Regions.Count;
        _meanTime = rows.Time.Average();
        var prior = Matrix<double>.Build.Dense(labels.Length * _regions, labels.Length * _regions);
        var logPrior = 0.0;
        foreach (var (j, coefficient) in source.Spaces.Select(space => space.Coefficient).Index())
        {
            var block = Covariance(data.Graph!, labels[j], source.Parameters.Rho, coefficient);
            prior.SetSubMatrix(j * _regions, j * _regions, block);
            logPrior += coefficient.Prior == PartitionPrior.Uniform ? 0 : labels[j].CountBy(label => label)
                .Sum(size => Math.Log(source.Parameters.Concentration) + SpecialFunctions.GammaLn(size.Value));
        }

        var precision = prior.Inverse();
        var centre = Vector<double>.Build.Dense(prior.RowCount, i => source.Spaces[i / _regions].Coefficient.Centre);
        var moments = precision * centre;
        var centreSquares = moments * centre;
        for (var row = 0; row < rows.Count; row++)
        {
            var design = Design(rows.Region[row], rows.Time[row], labels.Length);
            foreach (var (i, x) in design)
            {
                moments[i] += x * rows.Response[row];
                Array.ForEach(design, other => precision[i, other.Column] += x * other.Value);
            }
        }

        _covariance = precision.Inverse();
        _mean = _covariance * moments;
        var nu = source.Noise.Freedom;
        var priorSquares = source.Noise.Freedom * source.Noise.Scale;
        var squares = rows.Response.Sum(y => y * y) + centreSquares - (moments * _mean);
        Freedom = nu + rows.Count;
        _noise = (priorSquares + squares) / Freedom;
        LogPosterior = logPrior + SpecialFunctions.GammaLn(Freedom / 2) - SpecialFunctions.GammaLn(nu / 2)
            - (rows.Count / 2.0 * Math.Log(Math.PI * priorSquares))
            - ((prior.Cholesky().DeterminantLn + precision.Cholesky().DeterminantLn) / 2)
            - (Freedom / 2 * Math.Log(1 + (squares / priorSquares)));
    }

    public double LogPosterior { get; }

    public double Freedom { get; }

    /// <summary>The Laplacian of the edges that join regions with the same label.</summary>
    public static Matrix<double> Laplacian(Graph graph, int[] labels)
    {
        var laplacian = Matrix<double>.Build.Dense(labels.Length, labels.Length);
        foreach (var (from, to, weight) in graph.Edges().Where(edge => labels[edge.From] == labels[edge.To]))
        {
            laplacian[from, to] = laplacian[to, from] = -weight;
            laplacian[from, from] += weight;
            laplacian[to, to] += weight;
        }

        return laplacian;
    }

    public (double Centre, double Scale) Coefficient(int coefficient, int region) =>
        Student([((coefficient * _regions) + region, 1)], noise: 0);

    public (double Centre, double Scale) Response(int region, double time) =>
        Student(Design(region, time, _mean.Count / _regions), noise: 1);

    private static Matrix<double> Covariance(Graph graph, int[] labels, double rho, Coefficient coefficient)
    {
        var car = (rho * Laplacian(graph, labels)) + ((1 - rho) * Matrix<double>.Build.DenseIdentity(labels.Length));
        return car.Inverse().MapIndexed((i, j, x) => labels[i] == labels[j] ? (coefficient.Within * x) + coefficient.Between : 0);
    }

    private (int Column, double Value)[] Design(int region, double time, int coefficients) =>
        coefficients == 1 ? [(region, 1)] : [(region, 1), (_regions + region, time - _meanTime)];

    private (double Centre, double Scale) Student((int Column, double Value)[] contrast, double noise)
    {
        var variance = contrast.Sum(a => contrast.Sum(b => a.Value * b.Value * _covariance[a.Column, b.Column]));
        return (contrast.Sum(a => a.Value * _mean[a.Column]), Math.Sqrt(_noise * (noise + variance)));
    }
}
