using SimGrid.Core;
using SimGrid.Inputs.Documents;
using SimGrid.Inputs.Messages;
using SimGrid.Scripts;
using SimGrid.Scripts.Calling;
using SimGrid.Studies.Planning;
using SimGrid.Studies.Scores;

namespace SimGrid.Studies.Tuning;

/// <summary>
/// What scores a candidate: a built-in score or a function of its held-out predictions, or a figure of its own.
/// </summary>
internal sealed record Criterion(string Name, bool HigherIsBetter)
{
    public const string FigurePrefix = "fit/", CrossValidatedPrefix = "cv/";

    public FoldScore? Score { get; init; }

    public UserFunction? Function { get; init; }

    /// <summary>It is a built-in score's name, written without saying that it is not the method's figure.</summary>
    public bool IsBare { get; init; }

    /// <summary>No score was written.</summary>
    public bool IsDefault { get; init; }

    /// <summary>Set where the name could be this script's own figure too. It is, if the script takes no holdout.</summary>
    public Script? MayBeFigureOf { get; init; }

    /// <summary>That script must have been loaded.</summary>
    public bool IsFigure => (Score is null && Function is null) || MayBeFigureOf?.Takes(Functions.Fit, "holdout") == false;

    /// <summary>
    /// In canonical form. Null for the mean squared error, and for a figure that is minimised or a model's own.
    /// </summary>
    public string? Details { get; init; }

    /// <param name="readFunction">Reads <c>{ function: NAME }</c>.</param>
    public static Criterion Read(IModel model, TuneParameters options, Place place, Func<MapNode, UserFunction> readFunction)
    {
        place = options.Score?.Place ?? place;
        if (options.Score is MapNode map)
        {
            var function = readFunction(map);
            RequirePredictions(model, place);
            var isHigh = IsHighBetter(function.Name, "the function for 'score'", options, place);
            return new(function.Name, isHigh) { Function = function, Details = $"{StudyCode.Describe(function)}, {Way(isHigh)}" };
        }

        var given = options.Score?.AsText("'score'") is { } text and not "cv" ? text : CrossValidatedPrefix + MetricNames.Mse;
        var name = given.Split('/', 2) is ["fit" or "cv", var rest] ? rest : given;
        var isBuiltIn = FoldScore.Names.Contains(name) && given != FigurePrefix + name;
        if (isBuiltIn && given == name && model.Figures.Any(figure => figure.Name == name))
        {
            throw new InputException(
                place, $"'{name}' is also a figure of {model.Name}. Write {CrossValidatedPrefix}{name} or {FigurePrefix}{name}");
        }

        if (!isBuiltIn && given == CrossValidatedPrefix + name)
        {
            throw new InputException(place, Wording.Unknown("score", name, FoldScore.Names));
        }

        return isBuiltIn ? OfFolds(model, name, options, isBare: given == name, place) : OfFigure(model, name, options, place);
    }

    private static string Way(bool isHigh) => isHigh ? "high" : "low";

    private static Criterion OfFolds(IModel model, string name, TuneParameters options, bool isBare, Place place)
    {
        RequirePredictions(model, place);
        var score = new FoldScore(name) { Quantile = options.Quantile, Family = options.Family };
        if (name == FoldScore.Pinball && options.Quantile is null)
        {
            throw new InputException(place, "'score: pinball' needs the 'quantile' that is predicted, such as 0.9");
        }

        if (options.Better is { } better && (better == Direction.High) != score.HigherIsBetter)
        {
            throw new InputException(
                place,
                $"{name} is better when it is {Way(score.HigherIsBetter)}. For a figure of your own, write {FigurePrefix}{name}");
        }

        return new Criterion(name, score.HigherIsBetter)
        {
            Score = score,
            IsBare = isBare,
            IsDefault = options.Score is null,
            MayBeFigureOf = isBare && options.Better is not null ? (model as ScriptModel)?.Script : null,
            Details = name == MetricNames.Mse ? null : score.Text,
        };
    }

    private static Criterion OfFigure(IModel model, string name, TuneParameters options, Place place)
    {
        if (model is ScriptModel)
        {
            var isHigh = IsHighBetter(name, $"the figure {Wording.Quote(name)}", options, place);
            return new Criterion(name, isHigh) { Details = isHigh ? Way(isHigh) : null };
        }

        var figure = model.Figures.FirstOrDefault(each => each.Name == name) ?? throw new InputException(
            place, Wording.Unknown("score", name, [.. model.Figures.Select(each => each.Name), .. FoldScore.Names]));
        var higherIsBetter = options.Better is { } better ? better == Direction.High : figure.HigherIsBetter;
        return new(name, higherIsBetter) { Details = higherIsBetter == figure.HigherIsBetter ? null : Way(higherIsBetter) };
    }

    private static bool IsHighBetter(string name, string what, TuneParameters options, Place place)
    {
        if (options.Better is { } better)
        {
            return better == Direction.High;
        }

        var nearest = options.Score is MapNode ? null : Wording.Nearest(name, FoldScore.Names);
        var hint = nearest is null ? "" : $"; or did you mean the score '{nearest}'?";
        return KnownDirections.HigherIsBetter(name)
            ?? throw new InputException(place, $"{what} needs 'better: high' or 'better: low'{hint}");
    }

    private static void RequirePredictions(IModel model, Place place)
    {
        if (!model.Targets.Any(target => target.Name == Target.Prediction))
        {
            var advice = model.Figures.Count > 0
                ? $"; set 'score' to one of {Wording.List(model.Figures.Select(each => each.Name))}"
                : "";
            throw new InputException(place, $"model {model.Name} makes no predictions to cross-validate{advice}");
        }
    }
}
