using SimGrid.Numerics.Random;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>For a panel with no basis. Both variances take the same random signs, so their ratio has little error.</summary>
internal sealed class FlippedSandwich : WeightedSandwich
{
    private readonly ScoreResponse _response;
    private readonly double[] _signs;
    private readonly double[] _flipped;

    public FlippedSandwich(
        CellLayout layout, SpatiotemporalParameters parameters, PosteriorMean fit, IReadOnlyList<double[]> draws)
        : base(layout, parameters, fit, draws)
    {
        _response = new ScoreResponse(layout, parameters, basis: null, fit.Variances, Curvatures);
        _signs = new double[Curvatures.Length];
        _flipped = new double[Curvatures.Length];
    }

    public override void AddStep(int step, RandomStream random, SandwichSums sums)
    {
        DrawSigns(_signs, random);
        AddSquares(Curvatures, sums.Assumed);
        AddSquares(SquaredScores, sums.Actual);
    }

    private void AddSquares(double[] variances, double[] sums)
    {
        for (var row = 0; row < _flipped.Length; row++)
        {
            _flipped[row] = _signs[row] * Math.Sqrt(variances[row]);
        }

        var change = Reported(_response.To(_flipped));
        AddProducts(sums, 1, change, change);
    }
}
