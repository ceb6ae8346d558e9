using System.Globalization;
using System.Text;
using System.Text.Json;
using NetTopologySuite.Features;
using NetTopologySuite.Geometries;
using NetTopologySuite.IO.Converters;
using NetTopologySuite.IO.Esri.Shapefiles.Readers;
using SimGrid.Inputs.Messages;
using SimGrid.Inputs.Tables;
using SimGrid.Inputs.Text;

namespace SimGrid.Inputs.Graphs;

/// <summary>The outline of a region, or the course of a street.</summary>
public sealed record Shape(string Id, Geometry Geometry);

/// <summary>Reads GeoJSON and shapefiles.</summary>
public static class ShapeFiles
{
    private const string OwnId = "id";

    private static readonly JsonSerializerOptions Json = new()
    {
        AllowTrailingCommas = true,
        Converters = { new GeoJsonConverterFactory(new GeometryFactory(), false, OwnId) },
    };

    public static bool Reads(string name) => Path.GetExtension(name).ToUpperInvariant() is ".GEOJSON" or ".JSON" or ".SHP";

    /// <param name="bytes">Gives a file's content by its name; a shapefile's .dbf is asked for too.</param>
    /// <param name="idName">The attribute that holds the ids.</param>
    public static List<Shape> Read(string name, Place place, Func<string, byte[]> bytes, string idName, Encoding? encoding = null)
    {
        var features = Path.GetExtension(name) is var extension && extension.Equals(".shp", StringComparison.OrdinalIgnoreCase)
            ? Shapefile(bytes(name), bytes(Path.ChangeExtension(name, extension == ".SHP" ? ".DBF" : ".dbf")), place, encoding)
            : GeoJson(bytes(name), place);
        var names = features.SelectMany(feature => feature.Attributes?.GetNames() ?? []).Distinct().ToList();

        // A shapefile cuts its names at ten characters.
        var key = names.Find(each => each == idName) ?? names.Find(each => UserTable.Loose(each) == UserTable.Loose(idName))
            ?? names.Find(each => each.Length == 10 && idName.StartsWith(each, StringComparison.OrdinalIgnoreCase))
            ?? throw new InputException(
                place, $"{Wording.Unknown("attribute", idName, names)} Name the one with the ids as 'graph_id'");
        return [.. features.Select((feature, index) => new Shape(
            Id(feature.Attributes?.GetOptionalValue(key)) is { Length: > 0 } id
                ? id
                : throw new InputException(place, $"feature {index + 1} has no {Wording.Quote(key)}"),
            feature.Geometry ?? GeometryCollection.Empty))];
    }

    private static string? Id(object? value) => value switch
    {
        double number => number.ToString("0.###############", CultureInfo.InvariantCulture),
        decimal number => number.ToString("0.###############", CultureInfo.InvariantCulture),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture)?.Trim(),
    };

    private static List<IFeature> Shapefile(byte[] shapes, byte[] attributes, Place place, Encoding? encoding) =>
        TableFile.Guarded(place.Source, "shapefile", () =>
        {
            var features = Read(encoding ?? Encoding.UTF8);
            return encoding is null
                && features.Exists(each => each.Attributes.GetValues().OfType<string>().Any(text => text.Contains('\uFFFD')))
                ? Read(TextFile.Named("windows-1252")!)
                : features;

            List<IFeature> Read(Encoding text) =>
            [
                .. NetTopologySuite.IO.Esri.Shapefile.ReadAllFeatures(
                    new MemoryStream(shapes), new MemoryStream(attributes),
                    new ShapefileReaderOptions { Encoding = text, GeometryBuilderMode =
                        GeometryBuilderMode.IgnoreInvalidShapes }),
            ];
        });

    private static List<IFeature> GeoJson(byte[] bytes, Place place) => TableFile.Guarded(place.Source, "GeoJSON", () =>
    {
        var text = TextFile.ToUtf8(bytes, place.Source, null, _ => { }).Span;
        return JsonSerializer.Deserialize<FeatureCollection>(text, Json)!.ToList();
    });
}
