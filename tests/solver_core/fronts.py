def pareto_front(points):
    def beats(a, b):
        return a != b and all(x <= y for x, y in zip(a, b, strict=True))

    front = []
    for point in sorted(points):  # whatever beats a point comes before it
        if not any(beats(other, point) for other in front):
            front.append(point)
    return front
