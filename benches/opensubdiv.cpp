// OpenSubdiv's answers and timings for a cage on standard input.
//
//   g++ -O3 -std=c++17 opensubdiv.cpp -losdCPU -o opensubdiv     (Debian: libosd-dev)
//   opensubdiv answers|time < NAME.cage
//
// A cage is lines of a word and numbers; indices count from 0, and other lines are skipped:
//   catmull-clark LEVEL, loop LEVEL or linear LEVEL
//   point X Y Z, uv U V, face POINT..., face-uvs UV...
//   crease POINT POINT SHARPNESS, corner POINT SHARPNESS, hole FACE
//   keep-corners, chaikin, uv-rule FVAR_LINEAR_INTERPOLATION
//
// `answers` prints the number of triangles. Then, for each point and UV that a drawn face pairs: the
// refined position and UV, the limit position and UV, and the limit normal (zero where it is ambiguous).
// `time` prints the number of triangles, the median seconds of a first build and of an update, and then
// a thousand or so of the limit positions that it timed.
#include <opensubdiv/far/primvarRefiner.h>
#include <opensubdiv/far/topologyDescriptor.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <iostream>
#include <iterator>
#include <memory>
#include <set>
#include <sstream>

namespace Far = OpenSubdiv::Far;
namespace Sdc = OpenSubdiv::Sdc;

template <class Real>
struct Vector {
    Real at[3] = {};

    void Clear() { *this = {}; }

    void AddWithWeight(const Vector& other, Real weight) {
        for (int axis = 0; axis < 3; axis++) at[axis] += weight * other.at[axis];
    }

    Real length() const { return std::sqrt(at[0] * at[0] + at[1] * at[1] + at[2] * at[2]); }

    Vector cross(const Vector& other) const {
        Vector product;
        for (int axis = 0; axis < 3; axis++) {
            int second = (axis + 1) % 3, third = (axis + 2) % 3;
            product.at[axis] = at[second] * other.at[third] - at[third] * other.at[second];
        }
        return product;
    }

    Vector unit() const {
        Vector scaled;
        if (Real size = length(); size > 0) scaled.AddWithWeight(*this, 1 / size);
        return scaled;
    }

    void print(int axes) const {
        for (int axis = 0; axis < axes; axis++) std::printf(" %.6g", std::abs(at[axis]) < 1e-12 ? 0 : double(at[axis]));
    }
};

template <class Real>
struct Cage {
    Sdc::SchemeType scheme = Sdc::SCHEME_CATMARK;
    Sdc::Options rules;
    int level = 1;
    std::vector<Vector<Real>> points, uvs;
    std::vector<int> face_sizes, face_points, face_uvs, crease_points, corner_points, holes;
    std::vector<float> crease_sharpness, corner_sharpness;

    explicit Cage(std::istream& input) {
        rules.SetVtxBoundaryInterpolation(Sdc::Options::VTX_BOUNDARY_EDGE_ONLY);
        rules.SetFVarLinearInterpolation(Sdc::Options::FVAR_LINEAR_BOUNDARIES);
        std::string line, word;
        while (std::getline(input, line)) {
            std::istringstream words(line);
            if (words >> word) add(word, {std::istream_iterator<double>(words), {}});
        }
    }

    void add(const std::string& word, const std::vector<double>& numbers) {
        auto append = [&](std::vector<int>& list, size_t count) {
            std::copy_n(numbers.begin(), count, std::back_inserter(list));
        };
        if (word == "catmull-clark") level = numbers.at(0);
        if (word == "loop") scheme = Sdc::SCHEME_LOOP, level = numbers.at(0);
        if (word == "linear") scheme = Sdc::SCHEME_BILINEAR, level = numbers.at(0);
        if (word == "point") points.push_back({{Real(numbers.at(0)), Real(numbers.at(1)), Real(numbers.at(2))}});
        if (word == "uv") uvs.push_back({{Real(numbers.at(0)), Real(numbers.at(1)), 0}});
        if (word == "face") face_sizes.push_back(numbers.size()), append(face_points, numbers.size());
        if (word == "face-uvs") append(face_uvs, numbers.size());
        if (word == "crease") crease_sharpness.push_back(numbers.at(2)), append(crease_points, 2);
        if (word == "corner") corner_sharpness.push_back(numbers.at(1)), append(corner_points, 1);
        if (word == "hole") append(holes, numbers.size());
        if (word == "keep-corners") rules.SetVtxBoundaryInterpolation(Sdc::Options::VTX_BOUNDARY_EDGE_AND_CORNER);
        if (word == "chaikin") rules.SetCreasingMethod(Sdc::Options::CREASE_CHAIKIN);
        if (word == "uv-rule") rules.SetFVarLinearInterpolation(Sdc::Options::FVarLinearInterpolation(numbers.at(0)));
    }

    std::unique_ptr<Far::TopologyRefiner> refiner() const {
        Far::TopologyDescriptor::FVarChannel channel;
        channel.numValues = uvs.size(), channel.valueIndices = face_uvs.data();
        Far::TopologyDescriptor cage;
        cage.numVertices = points.size();
        cage.numFaces = face_sizes.size();
        cage.numVertsPerFace = face_sizes.data(), cage.vertIndicesPerFace = face_points.data();
        cage.numCreases = crease_sharpness.size();
        cage.creaseWeights = crease_sharpness.data(), cage.creaseVertexIndexPairs = crease_points.data();
        cage.numCorners = corner_sharpness.size();
        cage.cornerWeights = corner_sharpness.data(), cage.cornerVertexIndices = corner_points.data();
        cage.numHoles = holes.size(), cage.holeIndices = holes.data();
        cage.numFVarChannels = uvs.empty() ? 0 : 1, cage.fvarChannels = &channel;

        auto* made = Far::TopologyRefinerFactory<Far::TopologyDescriptor>::Create(cage, {scheme, rules});
        if (!made) throw std::runtime_error("OpenSubdiv refused the cage");
        Far::TopologyRefiner::UniformOptions options(level);
        options.fullTopologyInLastLevel = true;  // The limit needs it.
        made->RefineUniform(options);
        return std::unique_ptr<Far::TopologyRefiner>(made);
    }
};

// A first build: topology, limit positions, normals and indices.
template <class Real>
struct Surface {
    using Vectors = std::vector<Vector<Real>>;

    std::unique_ptr<Far::TopologyRefiner> refiner;
    const Far::TopologyLevel& finest;
    std::vector<Vectors> levels;
    Vectors limits, along, across, normals;
    std::vector<int> indices;

    explicit Surface(const Cage<Real>& cage) : refiner(cage.refiner()), finest(refiner->GetLevel(cage.level)) {
        levels.push_back(cage.points);
        for (int level = 1; level <= cage.level; level++) levels.emplace_back(refiner->GetLevel(level).GetNumVertices());
        limits = along = across = normals = levels.back();
        update();
        indices.reserve(6 * finest.GetNumFaces());
        for (int face = 0; face < finest.GetNumFaces(); face++) {
            auto corners = finest.GetFaceVertices(face);
            for (int last = 2; last < corners.size() && !finest.IsFaceHole(face); last++) {
                for (int corner : {0, last - 1, last}) indices.push_back(corners[corner]);
            }
        }
    }

    void update() {
        Far::PrimvarRefinerReal<Real> refine(*refiner);
        for (size_t level = 1; level < levels.size(); level++) refine.Interpolate(level, levels[level - 1], levels[level]);
        refine.Limit(levels.back(), limits, along, across);
        for (size_t point = 0; point < normals.size(); point++) normals[point] = along[point].cross(across[point]).unit();
    }

    bool has_one_normal(int point) const {
        auto rule = finest.GetVertexRule(point);
        bool plain_boundary = rule == Sdc::Crease::RULE_CREASE && finest.IsVertexBoundary(point);
        bool regular = (rule == Sdc::Crease::RULE_SMOOTH || plain_boundary) && !finest.IsVertexNonManifold(point);
        Real longest = std::max(along[point].length(), across[point].length());
        bool spans_plane = along[point].cross(across[point]).length() > 0.01 * longest * longest;
        return refiner->GetSchemeType() != Sdc::SCHEME_BILINEAR && regular && spans_plane &&
               finest.GetVertexEdges(point).size() > 2;
    }
};

void print_answers(const Cage<double>& cage) {
    Surface<double> surface(cage);
    Surface<double>::Vectors uvs = cage.uvs, limit_uvs;
    if (uvs.empty()) {
        uvs = limit_uvs = {{}};
    } else {
        Far::PrimvarRefinerReal<double> refine(*surface.refiner);
        for (int level = 1; level <= cage.level; level++) {
            limit_uvs.assign(surface.refiner->GetLevel(level).GetNumFVarValues(), {});
            refine.InterpolateFaceVarying(level, uvs, limit_uvs);
            uvs = limit_uvs;
        }
        refine.LimitFaceVarying(uvs, limit_uvs);
    }

    std::set<std::pair<int, int>> pairs;
    for (int face = 0; face < surface.finest.GetNumFaces(); face++) {
        auto points = surface.finest.GetFaceVertices(face);
        for (int corner = 0; corner < points.size() && !surface.finest.IsFaceHole(face); corner++) {
            pairs.emplace(points[corner], cage.uvs.empty() ? 0 : surface.finest.GetFaceFVarValues(face)[corner]);
        }
    }
    std::printf("triangles %zu\n", surface.indices.size() / 3);
    for (auto [point, uv] : pairs) {
        std::printf("vertex");
        surface.levels.back()[point].print(3), uvs[uv].print(2);
        surface.limits[point].print(3), limit_uvs[uv].print(2);
        (surface.has_one_normal(point) ? surface.normals[point] : Vector<double>{}).print(3);
        std::printf("\n");
    }
}

template <class Work>
double median_seconds(Work work) {
    using Clock = std::chrono::steady_clock;
    std::multiset<double> times;
    while (times.size() < 7) {
        auto started = Clock::now();
        [[maybe_unused]] auto result = work();  // Destroyed once the clock has stopped.
        times.insert(std::chrono::duration<double>(Clock::now() - started).count());
    }
    return *std::next(times.begin(), times.size() / 2);
}

void print_times(const Cage<float>& cage) {
    double first = median_seconds([&] { return std::make_unique<Surface<float>>(cage); });
    Surface<float> surface(cage);
    double update = median_seconds([&] { return surface.update(), 0; });
    std::printf("%zu %g %g\n", surface.indices.size() / 3, first, update);
    for (size_t index = 0; index < surface.indices.size(); index += surface.indices.size() / 1000 + 1) {
        surface.limits[surface.indices[index]].print(3);
        std::printf("\n");
    }
}

int main(int count, char** arguments) {
    std::string mode = count == 2 ? arguments[1] : "";
    if (mode == "answers") {
        print_answers(Cage<double>(std::cin));
    } else if (mode == "time") {
        print_times(Cage<float>(std::cin));
    } else {
        std::cerr << "Usage: opensubdiv answers|time < NAME.cage\n";
        return 2;
    }
}
