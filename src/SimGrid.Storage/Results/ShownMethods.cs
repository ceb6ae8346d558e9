using System.Globalization;
using SimGrid.Storage.Ledgers;
using SimGrid.Studies.Planning;

namespace SimGrid.Storage.Results;

/// <summary>Orders and labels the methods of a study, with those that its calls have been seen to give.</summary>
internal static class ShownMethods
{
    /// <summary>Each has rows in every replication, so a column that is no list of methods must not be taken for one.</summary>
    public const int MostOfOneCall = 1_000;

    public static List<ShownMethod> Of(StudyLayout layout, IEnumerable<NotedCell> notes)
    {
        var byKey = notes.ToLookup(noted => noted.Cell.Method);
        var methods = new List<ShownMethod>();
        foreach (var (call, entry) in layout.Methods.Index())
        {
            var values = InOrder(byKey[entry.StoreKey]);
            if (values.Count == 0)
            {
                methods.Add(new ShownMethod(entry.Label, entry.Label, call));
            }

            foreach (var value in values)
            {
                var fullName = $"{entry.Label}/{value}";
                methods.Add(new ShownMethod(fullName, fullName, call) { Value = value, Among = values.Count });
            }
        }

        return Labelled(methods, layout);
    }

    // As the calls list them, whichever call was stored first.
    private static List<string> InOrder(IEnumerable<NotedCell> notes) =>
    [
        .. notes.GroupBy(noted => noted.Note.Name, noted => int.Parse(noted.Note.Text, CultureInfo.InvariantCulture))
            .OrderBy(places => places.Max())
            .ThenBy(places => places.Key, StringComparer.Ordinal)
            .Select(places => places.Key)
            .Take(MostOfOneCall),
    ];

    private static List<ShownMethod> Labelled(List<ShownMethod> methods, StudyLayout layout)
    {
        var callByLabel = layout.Methods.Index().ToLookup(entry => entry.Item.Label, entry => entry.Index);
        var values = methods.Select(method => method.Value).OfType<string>().CountBy(value => value).ToDictionary();
        var fullNames = methods.Select(method => method.FullName).ToHashSet();
        var taken = layout.Methods.Select(entry => entry.Label).ToHashSet();
        return methods.ConvertAll(method => method.Value is { } value ? method with { Label = LabelOf(method, value) } : method);

        string LabelOf(ShownMethod method, string value)
        {
            var namesOtherCall = callByLabel[value].Any(call => call != method.Call);
            var namesAnother = namesOtherCall || values[value] > 1 || fullNames.Contains(value);
            if (value.Length > 0 && !namesAnother)
            {
                return value;
            }

            // A method of the study may itself have a slash in its label.
            var label = method.FullName;
            while (!taken.Add(label))
            {
                label += "'";
            }

            return label;
        }
    }
}
