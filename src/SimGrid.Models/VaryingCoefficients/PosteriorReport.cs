using SimGrid.Core;
using SimGrid.Models.Monotone;
using SimGrid.Numerics.Chains;
using static System.FormattableString;

namespace SimGrid.Models.VaryingCoefficients;

/// <summary>Turns kept draws into targets. Its elements are the held-out rows, and then the surfaces' cells.</summary>
internal sealed class PosteriorReport
{
    public const string Intercept = "intercept";

    // The grid of a surface grows sixfold with each further covariate.
    private const int MostSurfaceCovariates = 5;

    private readonly DataSet _data;
    private readonly VaryingCoefficientsParameters _parameters;
    private readonly FitContext _context;
    private readonly KeptDraws _draws;
    private readonly CovariateSpaces _spaces;
    private readonly TailSummary _tails;
    private readonly double[] _sizes;
    private readonly double[] _values;
    private readonly int _cells;

    // The cell centres of the region that was summarised last.
    private int? _gridRegion;
    private double[][] _grid = [];

    public PosteriorReport(DataSet data, VaryingCoefficientsParameters parameters, FitContext context, KeptDraws draws)
    {
        _data = data;
        _parameters = parameters;
        _context = context;
        _draws = draws;
        _spaces = CovariateSpaces.Of(data);
        _tails = new TailSummary(draws.Count, parameters.Level);
        _values = new double[draws.Count];
        _sizes = data.Holdout is null ? [] : parameters.Family.Sizes(data.Holdout);
        var covariates = data.Rows.Covariates.Count;
        _cells = context.PredictionOnly || covariates > MostSurfaceCovariates ? 0 : (int)Math.Pow(_spaces.Side, covariates);
    }

    public int Elements => _sizes.Length + (_cells * _spaces.Regions.Count);

    public DrawSummary Summarise(int element)
    {
        if (element < _sizes.Length)
        {
            return Predict(element);
        }

        var (region, cell) = Math.DivRem(element - _sizes.Length, _cells);
        if (_gridRegion != region)
        {
            _gridRegion = region;
            _grid = _spaces.Surface(region);
        }

        _draws.Predict(region, _grid[cell], _values);
        return _tails.Of(_values);
    }

    public FitResult Result(List<DrawSummary> summaries, Neighbourhood neighbourhood)
    {
        List<Target> targets = _data.Holdout is null
            ? []
            : [DrawTargets.Vector(Target.Prediction, _data.Holdout.Labels, summaries[.._sizes.Length])];
        if (_context.PredictionOnly)
        {
            return new FitResult([.. targets.Select(target => target with { Se = null, Lower = null, Upper = null })]);
        }

        if (_cells > 0)
        {
            targets.AddRange(_spaces.Regions.Select((_, region) => Surface(summaries, region)));
        }

        var names = _data.Rows.Covariates.Select(covariate => $"slope/{covariate.Name}").Prepend(Intercept);
        foreach (var (term, name) in names.Index())
        {
            var byRegion = Array.ConvertAll(_draws.Coefficients, region => _tails.Of([.. region[term]]));
            targets.Add(DrawTargets.Vector(name, _spaces.Regions, byRegion));
        }

        var result = new FitResult(targets) { Warnings = [.. Warnings(neighbourhood)] };
        return result.WithDiagnostics(Quantities([.. names]));
    }

    private IEnumerable<NamedDraws> Quantities(string[] terms)
    {
        var regions = _spaces.Regions;
        var coefficients =
            from region in regions.Index()
            from term in terms.Index()
            select Named($"{term.Item}[{region.Item}]", _draws.Coefficients[region.Index][term.Index]);
        var variances = terms.Zip(_draws.CarVariances, (term, draws) => Named($"variance[{term}]", draws));
        var dispersions = regions.Zip(_draws.Dispersions, (region, draws) => Named($"dispersion[{region}]", draws));
        return coefficients.Concat(variances).Concat(dispersions);

        NamedDraws Named(string name, double[] draws) => new(name, [.. draws.Chunk(_parameters.Kept)]);
    }

    private Target Surface(List<DrawSummary> summaries, int region)
    {
        var cells = summaries.Slice(_sizes.Length + (region * _cells), _cells);
        var surface = DrawTargets.Vector(_spaces.SurfaceName(region), new NumberedLabels(_cells), cells);
        return surface with { Plane = _spaces.Plane(region) };
    }

    private DrawSummary Predict(int row)
    {
        var family = _parameters.Family;
        var region = CovariateSpaces.RegionOf(_data.Holdout!, row);
        var sum = 0.0;
        _draws.Predict(region, CovariateSpaces.Point(_data.Holdout!, row), _values);
        foreach (var predictor in _values)
        {
            sum += family.Mean(predictor);
        }

        var mean = _sizes[row] * sum / _values.Length;
        if (_context.PredictionOnly || !double.IsFinite(mean))
        {
            return new DrawSummary(mean, 0, mean, mean);
        }

        for (var draw = 0; draw < _values.Length; draw++)
        {
            _values[draw] = family.Draw(_values[draw], _sizes[row], Math.Sqrt(_draws.Dispersions[region][draw]), _context.Random);
        }

        return _tails.Of(_values) with { Mean = mean };
    }

    private IEnumerable<string> Warnings(Neighbourhood neighbourhood)
    {
        var components = neighbourhood.Components.Length;
        if (components > 1)
        {
            yield return Invariant($"the graph has {components} components, which share only the CAR variances");
        }

        var unobserved = Enumerable.Range(0, _data.Regions.Count).Except(_data.Rows.Region).ToList();
        if (unobserved.Count > 0)
        {
            yield return Invariant($"there are no rows for {unobserved.Count} of the regions, the first being ")
                + $"'{_data.Regions[unobserved[0]]}'; their estimates rest on neighbours and the prior";
        }

        if (_cells == 0)
        {
            yield return Invariant($"surfaces are reported only for up to {MostSurfaceCovariates} covariates");
        }
    }
}
