#include "viz/map/camera.h"

#include <cglm/affine2d.h>
#include <cglm/mat3.h>

#define MARGIN 38.0F /* Room for the labels round the outside. */
#define MOST_ZOOM 6.0F

static void update(viz_camera *camera)
{
    viz_box bounds = camera->bounds;
    camera->centre.x = viz_clamp(camera->centre.x, bounds.x, bounds.x + bounds.w);
    camera->centre.y = viz_clamp(camera->centre.y, bounds.y, bounds.y + bounds.h);
    viz_point middle = viz_centre(camera->area);
    glm_translate2d_make(camera->to_window, (vec2){middle.x, middle.y});
    glm_scale2d_uni(camera->to_window, camera->zoom);
    glm_translate2d(camera->to_window, (vec2){-camera->centre.x, -camera->centre.y});
    glm_mat3_inv(camera->to_window, camera->to_drawing);
    camera->version++;
}

static float fitting_zoom(const viz_camera *camera)
{
    viz_box room = viz_inset(camera->area, MARGIN, MARGIN);
    return viz_min(viz_min(viz_max(room.w, 1) / viz_max(camera->bounds.w, 1),
                           viz_max(room.h, 1) / viz_max(camera->bounds.h, 1)),
                   MOST_ZOOM / 2);
}

void viz_camera_fit(viz_camera *camera)
{
    camera->moved = false;
    camera->zoom = fitting_zoom(camera);
    camera->centre = viz_centre(camera->bounds);
    update(camera);
}

void viz_camera_set_area(viz_camera *camera, viz_box area)
{
    camera->area = area;
    if (camera->moved) {
        update(camera);
    } else {
        viz_camera_fit(camera);
    }
}

void viz_camera_centre_on(viz_camera *camera, viz_point in_drawing)
{
    camera->centre = in_drawing;
    camera->moved = true;
    update(camera);
}

void viz_camera_pan(viz_camera *camera, viz_point by)
{
    viz_camera_centre_on(camera, viz_along(camera->centre, by, -1 / camera->zoom));
}

void viz_camera_zoom(viz_camera *camera, viz_point about, float factor)
{
    viz_point fixed = viz_camera_find(camera, about);
    camera->zoom = viz_clamp(camera->zoom * factor, fitting_zoom(camera) / 2, MOST_ZOOM);
    viz_point off_centre = viz_from_to(viz_centre(camera->area), about);
    viz_camera_centre_on(camera, viz_along(fixed, off_centre, -1 / camera->zoom));
}

static viz_point transform(const float matrix[3][3], viz_point point)
{
    vec3 result;
    glm_mat3_mulv((vec3 *)matrix, (vec3){point.x, point.y, 1}, result);
    return (viz_point){result[0], result[1]};
}

viz_point viz_camera_show(const viz_camera *camera, viz_point in_drawing)
{
    return transform(camera->to_window, in_drawing);
}

viz_point viz_camera_find(const viz_camera *camera, viz_point in_window)
{
    return transform(camera->to_drawing, in_window);
}
