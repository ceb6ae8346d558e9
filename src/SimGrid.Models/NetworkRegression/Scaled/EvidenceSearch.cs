using SimGrid.Core;
using SimGrid.Numerics.Glm;

namespace SimGrid.Models.NetworkRegression.Scaled;

/// <summary>
/// Fits the regression alone and then a few mixtures, each with overdispersion and then without. It keeps the best mixture that
/// passes the <see cref="ZoneTest"/>, if any does. A step is one round of one candidate.
/// </summary>
internal sealed class EvidenceSearch : IModeSearch
{
    // A mixture whose log marginal likelihood is this far behind after a few rounds is given up.
    private const double HopelessEvidence = -30;

    // Constant rates give intervals that are far too narrow if they are wrong, so they must be clearly better to be kept.
    private const double MeritOfVarying = 10;
    private const double FirstLogSdWithZones = -2;

    private const int RoundsBeforeGivingUp = 8;
    private const int RoundsOfChoice = 40;
    private const int MostRounds = 80;
    private const double SeparatedStride = 0.5;

    private readonly ScaledProblem _problem;
    private Stage _stage;
    private Candidate _current;

    // The best form of the current candidate, the best candidate without zones, and the best with them.
    private Candidate _best;
    private Candidate _unmixed;
    private Candidate _zoned;
    private Attempt _attempt;
    private bool _converged;

    public EvidenceSearch(DataSet data, NetworkRegressionParameters parameters)
    {
        _problem = new ScaledProblem(data, parameters);
        _current = _problem.First();
        _best = _current;
        _unmixed = _current;
        _zoned = _current;
    }

    private enum Stage
    {
        Fit,
        FitWithoutOverdispersion,
        Judge,
        Polish,
        Done,
    }

    private enum Attempt
    {
        NoZones,
        SharpZones,
        SoftZones,
        VaryingZones,
    }

    public bool IsDone => _stage == Stage.Done;

    private NetworkRegressionParameters Parameters => _problem.Parameters;

    private double? ZoneGain => _best.IsMixed ? _zoned.Predictive - _unmixed.Predictive : null;

    public void Step()
    {
        switch (_stage)
        {
            case Stage.Fit or Stage.FitWithoutOverdispersion:
                Round();
                break;
            case Stage.Judge:
                Judge();
                TryNext();
                break;
            default:
                Polish();
                break;
        }
    }

    public NetworkMode Mode()
    {
        var mixture = _problem.MixtureOf(_best);
        var background = _best.IsMixed ? ScaledLevel.Present(_best.Shapes[Mixture.Background]) : [];
        var intercept = _best.Shapes[Mixture.Hot][0];
        var level = _problem.Levels[Mixture.Hot];
        var isCut = !_best.IsMixed && level.FixedRank(0) is null && level.HasOwnPenalty(intercept);
        return new NetworkMode(mixture, _best.Estimate, _problem.Spectrum.Basis, background)
        {
            Remainder = isCut ? new Remainder(mixture, _best.Estimate, _problem.Spectrum, intercept) : null,
            Figures = Parameters.HotZones ? [new("zone_gain", ZoneGain)] : [],
            Warnings = [.. Warnings()],
        };
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write((int)_stage);
        writer.Write((int)_attempt);
        writer.Write(_converged);
        _current.Write(writer);
        _best.Write(writer);
        _unmixed.Write(writer);
        _zoned.Write(writer);
    }

    public void Restore(BinaryReader reader)
    {
        var terms = _current.Estimate.Hot.Length;
        _stage = (Stage)reader.ReadInt32();
        _attempt = (Attempt)reader.ReadInt32();
        _converged = reader.ReadBoolean();
        _current = Candidate.Read(reader, terms);
        _best = Candidate.Read(reader, terms);
        _unmixed = Candidate.Read(reader, terms);
        _zoned = Candidate.Read(reader, terms);
    }

    private void Round()
    {
        var fit = new CandidateFit(_problem, _current);
        var isHopeless = _current.IsMixed && _current.Rounds >= RoundsBeforeGivingUp
            && fit.Fitted.Evidence - _unmixed.Evidence < HopelessEvidence;
        if (isHopeless || _current.Rounds == MostRounds)
        {
            End(fit.Fitted);
            return;
        }

        _current = fit.Improved(choosesForms: _stage == Stage.Fit && _current.Rounds < RoundsOfChoice);
        if (_current.IsSettled)
        {
            End(_current);
        }
    }

    private void End(Candidate fitted)
    {
        if (_stage == Stage.Fit || fitted.Evidence > _best.Evidence)
        {
            _best = fitted;
        }

        if (fitted.IsOverdispersed && Parameters.LooksForOverdispersion)
        {
            _current = new Candidate(fitted.Shapes, fitted.Estimate, IsOverdispersed: false);
            _stage = Stage.FitWithoutOverdispersion;
        }
        else
        {
            _stage = Parameters.HotZones ? Stage.Judge : Stage.Polish;
        }
    }

    private void Judge()
    {
        var fit = new CandidateFit(_problem, _best);
        var judged = _best with { Predictive = LeaveOneOut.LogDensities(fit.Mixture, fit.State).Sum() };
        if (!judged.IsMixed)
        {
            _unmixed = judged;
        }
        else if (_attempt == Attempt.VaryingZones ? RefinesZones(fit, judged) : HasBetterZones(fit, judged))
        {
            _zoned = judged;
        }
    }

    private bool HasBetterZones(CandidateFit fit, Candidate judged) =>
        ZoneTest.Merit(judged) > ZoneTest.Merit(_zoned)
        && ZoneTest.Passes(fit, judged, _unmixed, mayBeScattered: !IsLeftToData(judged, Mixture.Zone));

    // Zones that stay where they were need not pass the test again.
    private bool RefinesZones(CandidateFit fit, Candidate judged) =>
        HasBetterZones(fit, judged)
        || (ZoneTest.Merit(judged) + MeritOfVarying > ZoneTest.Merit(_zoned)
            && ZoneTest.Agree(fit.Hot, new CandidateFit(_problem, _zoned).Hot));

    // Whether a block's intercept varies with a rank and a penalty that the user did not give.
    private bool IsLeftToData(Candidate candidate, int block) =>
        _problem.Levels[block].FixedRank(0) is null && _problem.Levels[block].HasOwnPenalty(candidate.Shapes[block][0]);

    private void TryNext()
    {
        _attempt++;
        var next = _attempt switch
        {
            Attempt.SharpZones => Start(ZoneStart.Sharp),
            Attempt.SoftZones => Start(ZoneStart.Soft),
            Attempt.VaryingZones => WithVaryingIntercepts(),
            _ => null,
        };
        if (next is not null)
        {
            _current = next;
            _stage = Stage.Fit;
            return;
        }

        _best = _zoned.IsMixed && !ZoneTest.CallsPatternNoise(_zoned, _unmixed) ? _zoned : _unmixed;
        _stage = Stage.Polish;
    }

    // Data whose level shows no pattern over the network have no zones to look for.
    private Candidate? Start(Func<ScaledProblem, CandidateFit, Candidate> start)
    {
        var fit = new CandidateFit(_problem, _unmixed);
        return IsLeftToData(_unmixed, Mixture.Hot) && fit.OfVaryingIntercept() < 0 ? null : start(_problem, fit);
    }

    // Once the zones are known, the rate may vary inside them and outside them.
    private Candidate? WithVaryingIntercepts()
    {
        var intercept = _problem.Levels[Mixture.Hot].FirstShapes()[0] with { LogSd = FirstLogSdWithZones };
        if (!_zoned.IsMixed || _zoned.Shapes[Mixture.Hot][0].Rank == intercept.Rank)
        {
            return null;
        }

        EffectShape[][] shapes = [.. _zoned.Shapes];
        shapes[Mixture.Hot] = [intercept, .. shapes[Mixture.Hot][1..]];
        shapes[Mixture.Background] = [intercept, .. shapes[Mixture.Background][1..]];
        return _problem.Afresh(_zoned.Reshaped(shapes));
    }

    private void Polish()
    {
        var rows = _problem.MixtureOf(_best).Rows;
        var fit = new CandidateFit(_problem, _best, Parameters.Tolerance * rows.FittedCount, Parameters.MaxEmIterations);
        if (_problem.Levels[Mixture.Hot].IsFlat && !fit.Mixture.HasDispersion
            && Irls.Step(fit.Mixture.Blocks[Mixture.Hot], rows.Fitted, fit.State.Points[Mixture.Hot]).Stride > SeparatedStride)
        {
            throw new FitException(NetworkChecks.Separation);
        }

        _best = fit.Fitted;
        _converged = fit.Converged;
        _stage = Stage.Done;
    }

    private IEnumerable<string> Warnings()
    {
        if (!_best.IsSettled)
        {
            yield return "the penalties were still changing when their search ended; the last ones were used";
        }

        if (!_converged)
        {
            yield return NetworkChecks.EmNotConverged;
        }
    }
}
