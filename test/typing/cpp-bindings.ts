import { loadCpp } from 'ferrule/cpp';

export const lib = loadCpp('geo', { classes: { 'geo::Vec': { members: ['double x', 'double y'] } } });
export const move = lib.func('Shape *geo::move(Shape &, const Vec &by, std::string why = "")');
export const count = lib.variable('int geo::count');
export const Shape = lib.class('geo::Shape', { methods: ['Shape *next()', 'static Vec origin()'] });
export const Circle = lib.class('geo::Circle', { bases: [Shape], constructors: ['Circle(double)'] });
export const circle = new Circle(1);
export const { next } = circle;
export const following = circle.next();
