using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Unicode;
using NetTopologySuite.Features;
using NetTopologySuite.Geometries;
using NetTopologySuite.IO.Converters;
using NetTopologySuite.IO.Esri.Shapefiles.Readers;
using SimGrid.Inputs.Messages;
using SimGrid.Inputs.Tables;
using SimGrid.Inputs.Text;
using EsriShapefile = NetTopologySuite.IO.Esri.Shapefile;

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
        var features = Features(name, place, bytes, encoding);
        var key = IdAttribute(features, idName, place);
        var shapes = new List<Shape>(features.Count);
        foreach (var (index, feature) in features.Index())
        {
            var id = Id(feature.Attributes?.GetOptionalValue(key));
            if (string.IsNullOrEmpty(id))
            {
                throw new InputException(place, $"feature {index + 1} has no {Wording.Quote(key)}");
            }

            shapes.Add(new Shape(id, feature.Geometry ?? GeometryCollection.Empty));
        }

        return shapes;
    }

    private static List<IFeature> Features(string name, Place place, Func<string, byte[]> bytes, Encoding? encoding)
    {
        var extension = Path.GetExtension(name);
        if (!extension.Equals(".shp", StringComparison.OrdinalIgnoreCase))
        {
            return GeoJson(bytes(name), place, encoding);
        }

        var shapes = bytes(name);
        var attributes = bytes(Path.ChangeExtension(name, extension == ".SHP" ? ".DBF" : ".dbf"));
        return TableFile.Guarded(place.Source, "shapefile", () => Shapefile(shapes, attributes, encoding));
    }

    private static string IdAttribute(List<IFeature> features, string idName, Place place)
    {
        var names = features.SelectMany(feature => feature.Attributes?.GetNames() ?? []).Distinct().ToList();

        // A shapefile cuts its names at ten characters.
        return names.Find(each => each == idName)
            ?? names.Find(each => UserTable.Loose(each) == UserTable.Loose(idName))
            ?? names.Find(each => each.Length == 10 && idName.StartsWith(each, StringComparison.OrdinalIgnoreCase))
            ?? throw new InputException(
                place, $"{Wording.Unknown("attribute", idName, names)} Name the one with the ids as 'graph_id'");
    }

    private static string? Id(object? value) => value switch
    {
        double number => number.ToString("0.###############", CultureInfo.InvariantCulture),
        decimal number => number.ToString("0.###############", CultureInfo.InvariantCulture),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture)?.Trim(),
    };

    private static List<IFeature> Shapefile(byte[] shapes, byte[] attributes, Encoding? encoding)
    {
        var features = Read(encoding ?? Encoding.UTF8);
        if (encoding is null && features.Exists(HasUndecodedText))
        {
            return Read(TextFile.Named("windows-1252")!);
        }

        return features;

        List<IFeature> Read(Encoding text)
        {
            var options = new ShapefileReaderOptions
            {
                Encoding = text,
                GeometryBuilderMode = GeometryBuilderMode.IgnoreInvalidShapes,
            };
            return [.. EsriShapefile.ReadAllFeatures(new MemoryStream(shapes), new MemoryStream(attributes), options)];
        }
    }

    private static bool HasUndecodedText(IFeature feature) =>
        feature.Attributes.GetValues().OfType<string>().Any(text => text.Contains('\uFFFD'));

    // GeoJSON is UTF-8 by its standard, so 'encoding' applies only to a file that is not. A misread id would match no region.
    private static List<IFeature> GeoJson(byte[] bytes, Place place, Encoding? encoding)
    {
        var text = TextFile.ToUtf8(bytes, place.Source, _ => { }, Utf8.IsValid(bytes) ? null : encoding, TextFile.EncodingKey);
        return TableFile.Guarded(
            place.Source, "GeoJSON", () => JsonSerializer.Deserialize<FeatureCollection>(text.Span, Json)!.ToList());
    }
}
