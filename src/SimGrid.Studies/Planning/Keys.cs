using System.Globalization;
using SimGrid.Studies.Parameters;

namespace SimGrid.Studies.Planning;

/// <summary>
/// Derives the keys and the <see cref="Streams"/> of data sets, fits and folds from those of scenarios and methods. Stored
/// results are filed under these, so none may change.
/// </summary>
internal static class Keys
{
    /// <summary>
    /// Turns a stream into the key that its fits are stored under, so that they are outdated when the user's code is edited. As
    /// an exclusive or, it also turns the key back into the stream, and leaves a built-in component's as it is.
    /// </summary>
    /// <param name="code">From <see cref="StudyCode.Hash"/>.</param>
    public static Key Mix(Key key, Key code) => new(key.Value ^ code.Value);

    /// <summary>To be mixed in as the code is. Zero unless a setting has a <see cref="Setting.Form"/>.</summary>
    public static Key Forms(IEnumerable<Setting> settings)
    {
        var forms = settings.Where(setting => setting.Form is not null)
            .Select(setting => $"{setting.Parameter.Name} {setting.Form}");
        return forms.Any() ? Key.Of(forms.Distinct().Order(StringComparer.Ordinal)) : default;
    }

    public static Key Data(Key scenario, int replication) => scenario.With(new Key((uint)replication));

    public static Key Fit(Key data, Key method) => data.With(method);

    /// <summary>Files a scenario that shares its draws apart from the same one with any other draws.</summary>
    public static Key Sharing(Key scenario, Key draws) => scenario.With(Key.Of("common", draws.ToString()));

    /// <summary>Files fits that store more apart from those that do not, though their numbers are the same.</summary>
    public static Key Keeping(Key method, string keep) => method.With(Key.Of("keep", keep));

    public static Key Folds(Key data, int repeat) => data.With(Key.Of("folds", Text(repeat)));

    /// <summary>What the folds of a nested cross-validation are drawn from, in the place of a data set's stream.</summary>
    public static Key Outer(Key data) => data.With(Key.Of("outer"));

    public static Key Search(Key data) => data.With(Key.Of("search"));

    public static Key Fold(Key fit, int folds, int repeat, int fold) =>
        fit.With(Key.Of("fold", Text(folds), Text(repeat), Text(fold)));

    public static Key Figure(Key fit, string figure) => fit.With(Key.Of("figure", figure));

    public static Key Within(Key method, TimeSpan timeout) => method.With(Key.Of("timeout", Text(timeout.Ticks)));

    private static string Text(long number) => number.ToString(CultureInfo.InvariantCulture);
}
