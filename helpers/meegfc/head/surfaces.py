"""Closed triangle meshes, and the geometry that head models need from them."""

from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np
from scipy.spatial import KDTree


@dataclass(frozen=True, eq=False)
class Surface:
    """A closed mesh whose triangles run anticlockwise when seen from outside.

    Heights and rays assume, as holds for a head, that all of it can be seen from its centre.
    """

    vertices: np.ndarray  #: (n_vertices, 3), metres
    triangles: np.ndarray  #: (n_triangles, 3), indices of vertices

    @cached_property
    def face_normals(self) -> np.ndarray:
        a, b, c = self.vertices[self.triangles].transpose(1, 0, 2)
        return unit(np.cross(b - a, c - a))

    @cached_property
    def vertex_normals(self) -> np.ndarray:
        total = np.zeros_like(self.vertices)
        np.add.at(total, self.triangles, self.face_normals[:, None])
        return unit(total)

    @cached_property
    def _longest_edge(self) -> float:
        corners = self.vertices[self.triangles]
        return float(np.linalg.norm(np.roll(corners, 1, axis=1) - corners, axis=2).max())

    @cached_property
    def _samples(self) -> KDTree:
        """Seven points within each triangle; sample k belongs to triangle k // 7."""
        towards_corner = np.eye(3)
        weights = np.vstack(
            [np.full(3, 1 / 3), 0.1 + 0.7 * towards_corner, 0.45 - 0.35 * towards_corner]
        )
        return KDTree((weights @ self.vertices[self.triangles]).reshape(-1, 3), leafsize=64)

    @cached_property
    def _sample_directions(self) -> KDTree:
        directions = unit(self._samples.data - self.vertices.mean(axis=0))
        return KDTree(directions, leafsize=64, balanced_tree=False)

    def _offsets(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The height of each point, and the outward direction along which it is measured."""
        distance, nearest = self._samples.query(points, eps=0.02)
        offset, normals = points - self._samples.data[nearest], self.face_normals[nearest // 7]
        height = np.sum(offset * normals, axis=1)

        # From afar, a triangle in a crease may face any way, so the side is judged by radius.
        corners = self.vertices[self.triangles[nearest // 7]]
        far = distance > np.linalg.norm(corners[:, 0] - corners.mean(axis=1), axis=1)
        height[far] = np.where(self._is_outside(points[far]), 1, -1) * distance[far]
        normals[far] = offset[far] / height[far, None]
        return height, normals

    def _is_outside(self, points: np.ndarray) -> np.ndarray:
        """Right for all but the points that nearly touch the surface."""
        centre = self.vertices.mean(axis=0)
        from_centre = points - centre + 1e-12
        overhead = self._samples.data[self._sample_directions.query(unit(from_centre))[1]] - centre
        return np.linalg.norm(from_centre, axis=1) > np.linalg.norm(overhead, axis=1)

    def is_deeper(self, points: np.ndarray, depth: float) -> np.ndarray:
        """``height(points) < -depth``, without the slow search for the nearest place from afar."""
        reach = 1.1 * (depth + self._longest_edge)
        near = np.isfinite(self._samples.query(points, distance_upper_bound=reach)[0])
        deeper = ~self._is_outside(points)
        deeper[near] = self.height(points[near]) < -depth
        return deeper

    def height(self, points: np.ndarray) -> np.ndarray:
        """Distance of each point from the surface: positive outside, negative inside."""
        return self._offsets(points)[0]

    def project(self, points: np.ndarray) -> np.ndarray:
        """Move each point to the nearest place on the surface."""
        height, normals = self._offsets(points)
        return points - height[:, None] * normals

    def holds(self, points: np.ndarray) -> np.ndarray:
        """Whether each point lies inside."""
        centre = self.vertices.mean(axis=0)
        offsets = points - centre + 1e-12
        return np.linalg.norm(offsets, axis=1) < self.cast_rays(centre, unit(offsets))

    def cast_rays(self, origin: np.ndarray, directions: np.ndarray) -> np.ndarray:
        """Distance from an inner point to where each unit direction first leaves the surface."""
        corners = self.vertices[self.triangles] - origin
        # Only the rays within the cone around a triangle's corners can cross it.
        axes = unit(unit(corners).sum(axis=1))
        reach = np.linalg.norm(unit(corners) - axes[:, None], axis=2).max(axis=1) + 1e-6
        near = KDTree(directions).query_ball_point(axes, np.where(reach < 1.4, reach, 3))
        triangles = np.repeat(np.arange(len(near)), [len(own) for own in near])
        rays = np.fromiter(chain.from_iterable(near), int)
        # A ray crosses a triangle when it is a positive combination of the triangle's corners.
        weights = np.einsum("rd,rdk->rk", directions[rays], np.linalg.inv(corners)[triangles])
        crosses, nearness = (weights >= -1e-9).all(axis=1), np.zeros(len(directions))
        np.maximum.at(nearness, rays[crosses], weights[crosses].sum(axis=1))
        return 1 / nearness


def unit(vectors: np.ndarray) -> np.ndarray:
    """Scale vectors along the last axis to length one."""
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)
