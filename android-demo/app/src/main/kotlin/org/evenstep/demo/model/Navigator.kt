package org.evenstep.demo.model

import androidx.compose.runtime.getValue
import androidx.compose.runtime.mutableStateOf
import androidx.compose.runtime.setValue
import kotlinx.coroutines.CoroutineScope
import kotlinx.coroutines.Job
import kotlinx.coroutines.launch

/** A place in the app. Its page is made afresh whenever state that it reads has changed. */
class Place(
    /** Runs each time the place comes into view, and is cancelled when it leaves. */
    val whileShown: suspend () -> Unit = {},
    val page: () -> Page,
)

/** The places that Back leads through. */
class Navigator(
    private val scope: CoroutineScope,
    private val onMove: () -> Unit,
) {
    private var stack by mutableStateOf(listOf(Place { Page(Words.APP, Icon.STEPS) }))
    private var shown: Job? = null
    private var isVisible = true

    val place get() = stack.last()
    val canGoBack get() = stack.size > 1

    fun push(place: Place) = move(stack + place)

    fun push(page: () -> Page) = push(Place(page = page))

    fun replace(page: () -> Page) = move(stack.dropLast(1) + Place(page = page))

    fun reset(place: Place) = move(listOf(place))

    fun back() {
        if (canGoBack) move(stack.dropLast(1))
    }

    fun backToFirst() = move(stack.take(1))

    fun setVisible(isVisible: Boolean) {
        this.isVisible = isVisible
        restart()
    }

    private fun move(places: List<Place>) {
        stack = places
        onMove()
        restart()
    }

    private fun restart() {
        shown?.cancel()
        shown = if (isVisible) scope.launch { place.whileShown() } else null
    }
}
