using System.Runtime.InteropServices;
using SimGrid.Core;
using SimGrid.Numerics.Chains;

namespace SimGrid.Models.VaryingCoefficients;

/// <summary>Runs the chains one after another, and then summarises their draws.</summary>
internal sealed class CoefficientChain : IChain
{
    // The work of a step, and of one region's update, in rows of a count likelihood.
    private const int StepWork = 500_000;
    private const int RegionWork = 30;
    private const int FirstWindow = 16;

    private readonly VaryingCoefficientsParameters _parameters;
    private readonly FitContext _context;
    private readonly Standardisation _units;
    private readonly RegionLikelihood[] _likelihoods;
    private readonly Neighbourhood _neighbourhood;
    private readonly CoefficientSampler _sampler;
    private readonly KeptDraws _draws;
    private readonly PosteriorReport _report;
    private readonly List<DrawSummary> _summaries = [];
    private readonly double[][] _start;
    private readonly double[][] _windowSums;
    private readonly int _iterationWork;
    private long _done;

    public CoefficientChain(DataSet data, VaryingCoefficientsParameters parameters, FitContext context)
    {
        _parameters = parameters;
        _context = context;
        _units = new Standardisation(data, parameters);
        _likelihoods = RegionLikelihood.Of(_units.Data, parameters.Family);
        _neighbourhood = new Neighbourhood(data);
        _start = StartingPoint.Of(_likelihoods, _neighbourhood.Components, parameters);
        _windowSums = Array.ConvertAll(_start, region => new double[region.Length]);
        _sampler = new CoefficientSampler(_likelihoods, _neighbourhood, _units.Parameters, context.Random);
        _draws = new KeptDraws(_start.Length, _start[0].Length, parameters.Chains * parameters.Kept);
        _report = new PosteriorReport(data, parameters, context, _draws);
        _iterationWork = (RegionWork * _start.Length) + (parameters.Family == ResponseFamily.Gaussian ? 0 : data.Rows.Count);
    }

    public double? Progress => Work(_done, _summaries.Count) / Work(Total, _report.Elements);

    private long Total => (long)_parameters.Chains * _parameters.Iterations;

    private int ElementWork => _draws.Count / 2;

    private bool IsFinished => _done == Total && _summaries.Count == _report.Elements;

    public bool Advance()
    {
        var work = 0;
        while (work < StepWork && !IsFinished)
        {
            if (_done < Total)
            {
                Iterate();
                work += _iterationWork;
            }
            else
            {
                _summaries.Add(_report.Summarise(_summaries.Count));
                work += ElementWork;
            }
        }

        return !IsFinished;
    }

    public FitResult Finish() => _report.Result(_summaries, _neighbourhood);

    public void Save(BinaryWriter writer)
    {
        _context.Random.Save(writer);
        writer.Write(_done);
        foreach (var values in State())
        {
            writer.Write(MemoryMarshal.AsBytes(values.AsSpan()));
        }

        writer.Write(_summaries.Count);
        writer.Write(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(_summaries)));
    }

    public void Restore(BinaryReader reader)
    {
        _context.Random.Restore(reader);
        _done = reader.ReadInt64();
        foreach (var values in State())
        {
            reader.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
        }

        CollectionsMarshal.SetCount(_summaries, reader.ReadInt32());
        reader.ReadExactly(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(_summaries)));
        _sampler.Place(_sampler.Coefficients, [.. _likelihoods.Select(region => region.Anchor)]);
    }

    private double Work(double iterations, double elements) => (iterations * _iterationWork) + (elements * ElementWork);

    private IEnumerable<double[]> State() =>
        [.. _sampler.Coefficients, .. _likelihoods.Select(region => region.Anchor), .. _windowSums, .. _draws.All];

    private void Iterate()
    {
        var chain = (int)(_done / _parameters.Iterations);
        var iteration = (int)(_done % _parameters.Iterations) + 1;
        if (iteration == 1)
        {
            Array.ForEach(_windowSums, Array.Clear);
            _sampler.Place(_start, _start);
            _sampler.Scatter();
        }

        _sampler.Iterate();
        _done++;
        if (iteration <= _parameters.Discarded)
        {
            Adapt(iteration);
            return;
        }

        var (kept, sinceKept) = Math.DivRem(iteration - _parameters.Discarded, _parameters.Spacing);
        if (sinceKept == 0)
        {
            _draws.Keep((chain * _parameters.Kept) + kept - 1, _sampler, _units);
        }
    }

    // During burn-in alone, the anchors move to the mean of windows that double in length.
    private void Adapt(int iteration)
    {
        for (var region = 0; region < _windowSums.Length; region++)
        {
            for (var term = 0; term < _windowSums[region].Length; term++)
            {
                _windowSums[region][term] += _sampler.Coefficients[region][term];
            }
        }

        if (iteration >= FirstWindow && int.IsPow2(iteration))
        {
            var length = Math.Max(FirstWindow, iteration / 2);
            var means = Array.ConvertAll(_windowSums, sums => Array.ConvertAll(sums, sum => sum / length));
            _sampler.Place(_sampler.Coefficients, means);
            Array.ForEach(_windowSums, Array.Clear);
        }
    }
}
