using SimGrid.Numerics.Random;

namespace SimGrid.Models.NetworkRegression;

/// <summary>
/// Runs the chains one after another up to a look, and on to the next look if they have not converged. They take turns in one
/// sampler, which holds copies of the design.
/// </summary>
internal sealed class SampledChains
{
    // The work of a step, and of one row apart from its columns, in entries of a design matrix.
    private const int StepWork = 2_000_000;
    private const int RowWork = 50;
    private const int TypicalLeaps = 10;

    private readonly NetworkMode _mode;
    private readonly NetworkRegressionParameters _parameters;
    private readonly INetworkSampler _sampler;
    private readonly byte[][] _waiting;
    private double[] _accepted;
    private int _sweepsAtLastLook;
    private int _chain;
    private int _sweep;

    public SampledChains(NetworkMode mode, NetworkRegressionParameters parameters, RandomStream random)
    {
        _mode = mode;
        _parameters = parameters;
        _sampler = parameters.UsesPaperSampler
            ? new GibbsSampler(mode.Mixture, mode.Estimate, parameters, random)
            : new MarginalSampler(mode.Mixture, mode.Estimate, random);
        _accepted = new double[_sampler.Acceptance.Length];
        _waiting = [.. Enumerable.Repeat(Array.Empty<byte>(), parameters.Chains)];
        Sweeps = parameters.Sweeps;
        Draws = NewDraws();
    }

    /// <summary>The length that each chain is to reach, including its burn-in.</summary>
    public int Sweeps { get; private set; }

    public KeptDraws Draws { get; private set; }

    public bool IsDone => _chain == _parameters.Chains;

    /// <summary>Towards the next look.</summary>
    public double Progress =>
        (((double)_chain * Sweeps) + _sweep + ((_parameters.Chains - _chain - 1.0) * _sweepsAtLastLook))
            / ((double)_parameters.Chains * Sweeps);

    public double Acceptance => _accepted.Min() / ((double)_parameters.Chains * (Sweeps - _parameters.Discarded));

    private int Kept => (Sweeps - _parameters.Discarded) / _parameters.Thinning;

    public void Step()
    {
        var work = (long)_mode.Rows.Count * _mode.Mixture.Blocks.Sum(glm => glm.Design.Columns + RowWork);
        work *= _parameters.UsesPaperSampler ? 1 : TypicalLeaps;
        for (var done = 0L; done < StepWork && !IsDone; done += work)
        {
            Sweep();
            if (_sweep == Sweeps)
            {
                PassTurn();
            }
        }
    }

    public void Save(BinaryWriter writer)
    {
        writer.WriteAll<int>([Sweeps, _sweepsAtLastLook, _chain, _sweep]);
        writer.WriteAll<double>(_accepted);
        foreach (var state in _waiting)
        {
            writer.WriteAll<byte>(state);
        }

        _sampler.Save(writer);
        Draws.Save(writer);
    }

    public void Restore(BinaryReader reader)
    {
        var counts = reader.ReadAll<int>();
        Sweeps = counts[0];
        _sweepsAtLastLook = counts[1];
        _chain = counts[2];
        _sweep = counts[3];
        _accepted = reader.ReadAll<double>();
        for (var chain = 0; chain < _waiting.Length; chain++)
        {
            _waiting[chain] = reader.ReadAll<byte>();
        }

        _sampler.Restore(reader);
        Draws = NewDraws();
        Draws.Restore(reader);
    }

    private KeptDraws NewDraws()
    {
        var count = (long)_parameters.Chains * Kept;
        NetworkChecks.EnsureDrawsFit(count * _mode.Mixture.Blocks.Sum(glm => glm.Design.Columns));
        return new KeptDraws(_mode, (int)count);
    }

    private void Sweep()
    {
        if (_sweep == 0)
        {
            _sampler.Start();
        }

        _sweep++;
        _sampler.Sweep(new WarmUp(_sweep, _parameters.Discarded));
        if (_sweep <= _parameters.Discarded)
        {
            return;
        }

        for (var block = 0; block < _accepted.Length; block++)
        {
            _accepted[block] += _sampler.Acceptance[block];
        }

        var (kept, sinceKept) = Math.DivRem(_sweep - _parameters.Discarded, _parameters.Thinning);
        if (sinceKept == 0)
        {
            Draws.Keep((_chain * Kept) + kept - 1, _sampler.Current);
        }
    }

    private void PassTurn()
    {
        if (_parameters.RunsUntilConverged)
        {
            using var state = new MemoryStream();
            using var writer = new BinaryWriter(state);
            _sampler.Save(writer);
            _waiting[_chain] = state.ToArray();
        }

        _chain++;
        if (IsDone && NeedsMore())
        {
            Lengthen();
        }

        _sweep = _sweepsAtLastLook;
        if (!IsDone && _sweep > 0)
        {
            using var reader = new BinaryReader(new MemoryStream(_waiting[_chain]));
            _sampler.Restore(reader);
        }
    }

    private bool NeedsMore() => _parameters.RunsUntilConverged
        && NetworkChecks.DrawsFit(2L * Draws.Count * _mode.Mixture.Blocks.Sum(glm => glm.Design.Columns))
        && !NetworkRegressionParameters.KeptAtLooks.IsEnough(Kept, Draws.Series(_parameters.Chains));

    private void Lengthen()
    {
        var earlier = Draws;
        _sweepsAtLastLook = Sweeps;
        Sweeps += Sweeps - _parameters.Discarded;
        Draws = NewDraws();
        Draws.StartWith(earlier, _parameters.Chains);
        _chain = 0;
    }
}
